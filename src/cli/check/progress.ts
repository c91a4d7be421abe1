import type { WriteStream } from 'node:tty';
import { clip } from '../../report/clip';
import { printableLine } from '../../report/printable';

const FRAMES = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const FRAME_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** One line that redraws itself on a terminal, and is not written anywhere else. */
export class Progress {
  readonly #stream: WriteStream;
  #timer: NodeJS.Timeout | undefined;

  constructor(stream: WriteStream) {
    this.#stream = stream;
  }

  show(describe: () => string): void {
    if (!this.#stream.isTTY || process.env.TERM === 'dumb') return;
    const draw = (): void => {
      const frame = FRAMES[Math.floor(Date.now() / FRAME_MS) % FRAMES.length];
      this.#stream.write(ERASE_LINE + clip(printableLine(`${frame} ${describe()}`), (this.#stream.columns || 80) - 1));
    };
    clearInterval(this.#timer);
    this.#timer = setInterval(draw, FRAME_MS).unref();
    draw();
  }

  clear(): void {
    if (this.#timer) this.#stream.write(ERASE_LINE);
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
