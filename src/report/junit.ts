/** JUnit XML, as CI servers read it: a suite for each page, and a case for each root problem. */
import { firstLine } from './names';
import { printable } from './printable';
import type { Finding } from './text';

export interface Suite {
  name: string;
  seconds: number;
  /** Why the page could not be checked. */
  failure: string | null;
  findings: (Finding & { fails: boolean })[];
  /** The page's uncaught exceptions as text, if it had any. */
  uncaught?: { text: string; fails: boolean };
  /** What "Why is nothing drawn?" examined, as text. It never fails, since each draw that it finds has a case. */
  examined?: string;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML cannot hold controls, lone surrogates or non-characters, even as references. */
function escape(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (character) => ENTITIES[character] ?? '');
}

function element(name: string, attributes: Record<string, string | number>, content = ''): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escape(String(value))}"`);
  return content ? `<${name}${pairs.join('')}>${content}</${name}>` : `<${name}${pairs.join('')}/>`;
}

const children = (elements: string[], depth: number): string =>
  `${elements.map((each) => `\n${'  '.repeat(depth)}${each}`).join('')}\n${'  '.repeat(depth - 1)}`;

function totals(suites: Suite[]): Record<string, string | number> {
  const results = suites.flatMap(({ findings, uncaught }) => [...findings, ...(uncaught ? [uncaught] : [])]);
  return {
    tests: suites.length + results.length + suites.filter(({ examined }) => examined).length,
    failures: results.filter(({ fails }) => fails).length,
    errors: suites.filter(({ failure }) => failure !== null).length,
    time: suites.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
}

/**
 * CI servers merge cases of the same name. Two problems with one line and message but different causes are told apart
 * by a caller or a related call, which stays the same from run to run.
 */
function caseNames(findings: Finding[]): string[] {
  const tally = new Map<string, number>();
  const count = (key: string): number => tally.set(key, (tally.get(key) ?? 0) + 1).get(key) ?? 0;
  for (const { headline, related } of findings) {
    count(`headline ${headline}`);
    for (const line of new Set(related)) count(`related ${headline} ${line}`);
  }
  return findings.map(({ headline, related }) => {
    const alike = tally.get(`headline ${headline}`) ?? 0;
    const cause = related.find((line) => (tally.get(`related ${headline} ${line}`) ?? 0) < alike);
    return cause === undefined ? headline : `${headline} (${cause})`;
  });
}

/** Numbers the repeats of a name. They are compared as they are written, since escaping can make two alike. */
function numbered(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let number = 2; taken.has(escape(unique)); number++) unique = `${name} (${number})`;
    taken.add(escape(unique));
    return unique;
  });
}

const output = (text: string): string => element('system-out', {}, escape(text));

function result(fails: boolean, message: string, type: string, text: string): string {
  return fails ? element('failure', { message, type }, escape(text)) : output(text);
}

function cases({ name: classname, failure, findings, uncaught, examined }: Suite): string[] {
  const names = numbered(caseNames(findings));
  const thrown = uncaught && result(uncaught.fails, firstLine(uncaught.text), 'page-error', uncaught.text);
  const error = failure === null ? '' : element('error', { message: failure, type: 'not-checked' }, escape(failure));
  return [
    // A clean page has this case too, since CI servers treat a file without tests as a failure.
    element('testcase', { classname, name: 'WebGPU was checked' }, error),
    ...findings.map(({ root, headline, text, fails }, index) =>
      element('testcase', { classname, name: names[index] ?? headline }, result(fails, headline, root.kind, text)),
    ),
    ...(examined ? [element('testcase', { classname, name: 'Why is nothing drawn?' }, output(examined))] : []),
    ...(thrown ? [element('testcase', { classname, name: 'Uncaught exceptions of the page' }, thrown)] : []),
  ];
}

export function formatJUnit(suites: Suite[]): string {
  const elements = numbered(suites.map(({ name }) => name)).map((name, at) =>
    element('testsuite', { name, ...totals([suites[at]!]) }, children(cases({ ...suites[at]!, name }), 2)),
  );
  const root = element('testsuites', { name: 'webgpu-errors', ...totals(suites) }, children(elements, 1));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
