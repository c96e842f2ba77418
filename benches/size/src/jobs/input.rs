//! The input of each job.

pub const HTTP: &[u8] = b"POST /greenhouse/zones/3/schedule?units=metric&dry-run=0 HTTP/1.1\r\n\
    Host: 192.0.2.40:8080\r\n\
    User-Agent: Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 Chrome/126.0 Mobile\r\n\
    Accept: application/json, text/plain, */*\r\n\
    Accept-Encoding: gzip, br\r\n\
    Content-Type: application/json; charset=utf-8\r\n\
    Content-Length: 58\r\n\
    Origin: http://192.0.2.40:8080\r\n\
    If-Match: \"7d1c-52e0\"\r\n\
    Connection: close\r\n\r\n";

pub const NMEA: &[u8] =
    b"$GNRMC,174208.00,A,6408.7731,N,02156.3954,W,12.62,203.7,190526,,,A*51\r\n\
    $GNGGA,174208.00,6408.7731,N,02156.3954,W,1,12,0.7,61.4,M,66.5,M,,*59\r\n\
    $GPRMC,031559.50,A,4117.0260,S,17446.5812,E,0.08,17.0,021126,,,D*49\r\n\
    $GPGGA,031559.50,4117.0260,S,17446.5812,E,2,07,1.3,-2.8,M,12.9,M,,*5D\r\n";

/// Both shells must refuse `vent 140` and `flood 2`.
pub const SHELL: &[u8] = b"report\r\
    vent 35\r\
    water 3 --time 90 --mist\r\
    label 3 \"cherry tomatoes\"\r\
    vent 140\r\
    water 8\r\
    water 1 --mist --time 1200\r\
    flood 2\r\
    label 5 \"basil\"\r\
    vent 0\r";
