/** A problem's message in one line. */
import { firstLine } from './names';
import type { Problem } from './types';

/**
 * A compilation message in one line. Firefox draws the source in it, which we show ourselves, and gives the reason
 * beneath that drawing, after an equals sign, or beside its marks. It names its own data types there too, which are left out.
 */
export function compilationReason(message: string): string {
  const [first = '', ...rest] = message.split(/\r?\n/).filter((line) => line.trim() !== '');
  if (!rest.some((line) => /^\s*[┌╭=]/.test(line))) return first.trim();
  const parts = rest.map((line) =>
    /^[\s\d]*[│┌╭╰·]/.test(line)
      ? (/^\s*[│·][\s│╭╰─^'-]*[\^'-]\s+([^\s│].*)/.exec(line)?.[1] ?? '')
      : line.replace(/^\s*=/, ''),
  );
  const reasons = parts
    .map((part) => part.trim())
    .filter((part) => part && !/^(naga::|see msg$)/.test(part) && !first.includes(part));
  return [first.trim(), ...new Set(reasons)].join(': ');
}

/** The first line of the message, unless that only says that a shader did not compile. */
export function headlineOf({ message, compilation, severity }: Problem): string {
  const gravest = compilation?.messages.find(({ type }) => type === severity);
  const title = firstLine(message);
  return gravest && !title.includes(compilationReason(gravest.message)) ? compilationReason(gravest.message) : title;
}
