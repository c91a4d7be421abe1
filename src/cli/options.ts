/** The options that `check`, `open` and `npm start` share, and the parsers of their values. */
import { statSync } from 'node:fs';
import { validateHeaderName, validateHeaderValue } from 'node:http';
import { Script } from 'node:vm';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { BROWSER_NAMES } from '../node/find-browser';
import { simulationFault, type Simulation } from '../protocol/simulation';
import { A_TIME, millisecondsOf } from '../protocol/time';
import { parsePattern, type Pattern } from '../report/patterns';
import { ruleIdFault, type RuleId } from '../report/rule-ids';
import { asCondition } from './check/wait';
import { normalBase } from './common/base-path';
import { messageOf } from './common/deadline';
import type { Header } from './common/file-server';

export function browserOption(): Option {
  return new Option('-b, --browser <name>', 'the browser to use')
    .choices(BROWSER_NAMES)
    .default('chromium')
    .argParser((value) => {
      const name = value.toLowerCase().replace(/^chrome$/, 'chromium');
      if (!BROWSER_NAMES.some((each) => each === name)) throw new InvalidArgumentError('Use chromium or firefox.');
      return name;
    });
}

export function rootOption(): Option {
  const description =
    "the folder to serve, when a file loads things from above its own; for a URL, the project's folder";
  return new Option('--root <folder>', description).argParser((value) => {
    if (!statSync(value, { throwIfNoEntry: false })?.isDirectory()) throw new InvalidArgumentError('It is no folder.');
    return value;
  });
}

export function softwareOption(): Option {
  return new Option('--software', "use Chromium's software adapter even where there is a GPU");
}

export function simulateOption(): Option {
  const description =
    'cause a failure on purpose: out-of-memory=4MB, internal[=label], device-lost=1s, no-adapter or minimum; can be repeated';
  return new Option('--simulate <what>', description).argParser((value, earlier: Simulation[] = []) => {
    const fault = simulationFault(value);
    if (fault) throw new InvalidArgumentError(fault);
    return [...earlier, value as Simulation];
  });
}

export function clickOption(): Option {
  return new Option('--click <selector>', 'click this element once it is there; can be repeated, in order').argParser(
    (value, earlier: string[] = []) => {
      if (value.trim() === '') throw new InvalidArgumentError("Give a CSS selector, in quotes: '#start'.");
      return [...earlier, value];
    },
  );
}

/** How a page is served, and how the browser is set up for it. */
export function withLoadOptions(command: Command): Command {
  return command
    .addOption(rootOption())
    .option('--base <path>', 'serve the folder under this path, such as /app/ (default: detected)', parseBase)
    .option('--header <header>', "send 'Name: value' with each served file; can be repeated", collectHeader)
    .option('--cross-origin-isolated', 'send the COOP and COEP headers that SharedArrayBuffer needs')
    .option('--insecure', 'accept any certificate, also of a server on another machine')
    .option('--experimental', "keep Chromium's experimental WebGPU APIs, which users' Chrome lacks")
    .addOption(softwareOption());
}

function parseBase(value: string): string {
  try {
    return normalBase(value);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function collectHeader(typed: string, earlier: Header[] = []): Header[] {
  const [, name = '', value = ''] = /^\s*([^:]*):([^]*)$/.exec(typed) ?? [];
  try {
    validateHeaderName(name);
    validateHeaderValue(name, value);
  } catch {
    throw new InvalidArgumentError("Give a header as 'Name: value', on one line and in ASCII.");
  }
  if (/^(content-length|transfer-encoding)$/i.test(name)) {
    throw new InvalidArgumentError(`The server sets ${name} itself.`);
  }
  return [...earlier, [name, value.trim()]];
}

/** Gives milliseconds. A bare number is seconds. */
export function parseTime(value: string): number {
  const ms = millisecondsOf(value);
  if (ms === null) throw new InvalidArgumentError(`Give ${A_TIME}.`);
  return Math.round(ms);
}

export function parseTimeout(value: string): number {
  const ms = parseTime(value);
  if (ms === 0) throw new InvalidArgumentError('It must be more than 0.');
  return ms;
}

/** Compiles the expression without running it, since a syntax error would otherwise show only as a time-out. */
export function parseExpression(value: string): string {
  try {
    new Script(asCondition(value));
  } catch (error) {
    throw new InvalidArgumentError(`It is not a JavaScript expression: ${messageOf(error)}.`);
  }
  return value;
}

export function collectRule(value: string, earlier: RuleId[] = []): RuleId[] {
  const fault = ruleIdFault(value);
  if (fault) throw new InvalidArgumentError(fault);
  return [...earlier, value as RuleId];
}

export function collectPattern(value: string, earlier: Pattern[] = []): Pattern[] {
  try {
    return [...earlier, parsePattern(value)];
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
