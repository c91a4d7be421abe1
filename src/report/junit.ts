/** JUnit XML, as CI servers read it: a suite for each page, and a case for each root problem. */
import { printable } from './printable';
import type { Finding } from './text';

export interface Suite {
  name: string;
  seconds: number;
  /** Why the page could not be checked. */
  failure: string | null;
  findings: (Finding & { fails: boolean })[];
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
  const findings = suites.flatMap((suite) => suite.findings);
  return {
    tests: suites.length + findings.length,
    failures: findings.filter(({ fails }) => fails).length,
    errors: suites.filter(({ failure }) => failure !== null).length,
    time: suites.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  };
}

function cases({ name: classname, failure, findings }: Suite): string[] {
  const error = failure === null ? '' : element('error', { message: failure, type: 'not-checked' }, escape(failure));
  return [
    // A clean page has this case too, since CI servers take a file without tests for a fault.
    element('testcase', { classname, name: 'WebGPU was checked' }, error),
    ...findings.map(({ root, headline, text, fails }) => {
      const outcome = fails
        ? element('failure', { message: headline, type: root.kind }, escape(text))
        : element('system-out', {}, escape(text));
      return element('testcase', { classname, name: headline }, outcome);
    }),
  ];
}

export function formatJUnit(suites: Suite[]): string {
  const elements = suites.map((suite) =>
    element('testsuite', { name: suite.name, ...totals([suite]) }, children(cases(suite), 2)),
  );
  const root = element('testsuites', { name: 'webgpu-errors', ...totals(suites) }, children(elements, 1));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}
