/** A problem's message in one line. */
import { firstLine } from './names';
import type { CompilationMessage, Problem } from './types';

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

/** The first compilation message that is as severe as the problem. */
export const gravestMessage = ({ compilation, severity }: Problem): CompilationMessage | undefined =>
  compilation?.messages.find(({ type }) => type === severity);

/** The first line of the message, unless that only says that a shader did not compile. */
export function headlineOf(problem: Problem): string {
  const gravest = gravestMessage(problem);
  const title = firstLine(problem.message);
  const reason = gravest ? compilationReason(gravest.message) : title;
  return title.includes(reason) ? title : reason;
}
