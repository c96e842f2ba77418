// `bundle.js` fills these in.

declare const WORKER: string;
/** In base 64. */
declare const WASM: string;

declare module "*.toml" {
  const text: string;
  export default text;
}
