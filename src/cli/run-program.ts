import { CommanderError, type Command } from 'commander';
import { printable } from '../report/printable';
import { messageOf } from './common/deadline';

/** Exit code 1 means that problems were found, so a wrong command line or any failure of ours gives 2. */
export async function runProgram(program: Command): Promise<void> {
  const fail = (error: unknown): void => {
    process.stderr.write(`error: ${printable(messageOf(error))}\n`);
    process.exitCode = 2;
  };
  // A reader such as `head` may close the pipe early. That must not end the process before the browser is closed.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  // Puppeteer kills its browsers when the process exits.
  process.on('uncaughtException', (error) => {
    fail(error);
    process.exit();
  });
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else fail(error);
  }
  // Flush and exit explicitly, since Puppeteer's timer for a page that has hung would keep the process alive.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit();
}
