// Asks the worker, and replaces it when it is too slow or has failed.

import type { Question } from "./protocol";

/** How long a question may hold up a newer one, and how long it may take at all, in milliseconds. */
const PATIENCE = 300;
const DEADLINE = 30_000;

interface Job {
  question: Question;
  done(answer: unknown): void;
}

export class Engine {
  private readonly module = Uint8Array.from(atob(WASM), (letter) => letter.charCodeAt(0));
  private readonly address = URL.createObjectURL(new Blob([WORKER]));
  private worker = this.start();
  private running?: Job;
  private waiting?: Job;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly fail: (cause: string) => void) {}

  /** Only the newest question is answered. */
  ask<Answer>(question: Question, done: (answer: Answer) => void): void {
    const isFirst = !this.waiting;
    this.waiting = { question, done };
    if (!this.running) {
      this.next();
    } else if (isFirst) {
      this.restartAfter(PATIENCE);
    }
  }

  private start(): Worker {
    const worker = new Worker(this.address);
    worker.postMessage(this.module);
    worker.onmessage = ({ data }) => {
      const job = this.waiting ? undefined : this.running;
      this.next();
      job?.done(data);
    };
    worker.onerror = () =>
      this.restart("This is more than the browser has room for. Try the `llgen` command.");
    return worker;
  }

  private next(): void {
    clearTimeout(this.timer);
    [this.running, this.waiting] = [this.waiting, undefined];
    if (this.running) {
      this.worker.postMessage(this.running.question);
      this.restartAfter(DEADLINE);
    }
  }

  private restartAfter(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => this.restart("This takes too long. Try the `llgen` command."),
      delay,
    );
  }

  private restart(cause: string): void {
    this.worker.terminate();
    this.worker = this.start();
    if (!this.waiting) {
      this.fail(cause);
    }
    this.next();
  }
}
