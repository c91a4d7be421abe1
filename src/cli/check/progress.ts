import type { WriteStream } from 'node:tty';
import { clip } from '../../report/clip';
import { printableLine } from '../../report/printable';

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** A status line that redraws itself. It writes nothing unless the stream is a terminal. */
export class Progress {
  readonly #stream: WriteStream;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: WriteStream) {
    this.#stream = stream;
  }

  show(describe: () => string): void {
    if (!this.#stream.isTTY || process.env.TERM === 'dumb') return;
    const draw = (): void => {
      const spinner = SPINNER[Math.floor(Date.now() / REDRAW_MS) % SPINNER.length];
      this.#stream.write(
        ERASE_LINE + clip(printableLine(`${spinner} ${describe()}`), (this.#stream.columns || 80) - 1),
      );
    };
    clearInterval(this.#timer);
    this.#timer = setInterval(draw, REDRAW_MS).unref();
    draw();
  }

  clear(): void {
    if (this.#timer) this.#stream.write(ERASE_LINE);
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
