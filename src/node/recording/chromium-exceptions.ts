/** The uncaught exceptions of one of Chromium's documents or workers, as its console would show them. */
import type { CDPSession, Protocol } from 'puppeteer-core';
import type { CallFrame, PageErrors } from './page-errors';

type Details = Protocol.Runtime.ExceptionDetails;

/** The session must have its Runtime domain enabled. */
export function listenForExceptions(session: CDPSession, errors: PageErrors): void {
  // Each process numbers its exceptions from 1.
  const idOf = (exceptionId: number): string => `${session.id()} ${exceptionId}`;
  session.on('Runtime.exceptionThrown', ({ exceptionDetails: details }) =>
    errors.add(idOf(details.exceptionId), textOf(details), framesOf(details)),
  );
  session.on('Runtime.exceptionRevoked', ({ exceptionId }) => errors.revoke(idOf(exceptionId)));
}

function textOf({ exception, text }: Details): string {
  // An exception from another origin's script, or passed up from a worker, comes with only the console's text.
  if (!exception) return text.replace(/^Uncaught (\(in promise\) )?/, '');
  const { subtype, description, preview } = exception;
  if (description === undefined) return String(exception.value);
  if (subtype === 'error') return description.replace(/\n {4}at .*/s, '');
  const members = preview?.properties.map((member) => `${member.name}: ${member.value}`) ?? [];
  return members.length > 0 ? `${description} { ${members.join(', ')} }` : description;
}

function framesOf({ stackTrace, url, lineNumber, columnNumber }: Details): CallFrame[] {
  if (stackTrace?.callFrames.length) return stackTrace.callFrames;
  // Where Chromium knows no position it gives line 0 and column 0, which must not pass for a real one.
  return url && lineNumber + columnNumber > 0 ? [{ functionName: '', url, lineNumber, columnNumber }] : [];
}
