// Runs llgen off the page's thread. The first message is the module, and the others are questions.

import type { Question } from "./protocol";

interface Llgen {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  answer(): number;
}

let llgen: Llgen;

function buffer(length: number): Uint8Array {
  // The call may grow the memory, so it comes first.
  const address = llgen.buffer(length) >>> 0;
  return new Uint8Array(llgen.memory.buffer, address, length);
}

onmessage = ({ data }: MessageEvent<Uint8Array<ArrayBuffer> | Question>) => {
  if (data instanceof Uint8Array) {
    llgen = new WebAssembly.Instance(new WebAssembly.Module(data)).exports as unknown as Llgen;
    return;
  }
  // Encoding first makes U+FFFD of half a surrogate pair, which JSON would escape.
  const mend = (text: string) =>
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(new TextEncoder().encode(text));
  const question = new TextEncoder().encode(
    JSON.stringify({ ...data, spec: mend(data.spec), input: mend(data.input) }),
  );
  buffer(question.length).set(question);
  postMessage(JSON.parse(new TextDecoder().decode(buffer(llgen.answer()))));
};
