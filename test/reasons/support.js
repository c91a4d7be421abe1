import { expect } from 'vitest';
import { Analyser } from '../../src/analysis';
import { readReport } from '../../src/report/read';
import { SourceMapper } from '../../src/report/source-maps';
import { fetchSource } from '../../src/report/source-maps/fetch-source';
import { roots } from '../support/recorder';

async function load(url) {
  const fetched = await fetchSource(fetch, url, {});
  if ('error' in fetched) throw new Error(fetched.error);
  return fetched;
}

/** A report as the command and the panel would have it. `list` gives the URLs that the page has loaded. */
export async function analyse(report, list) {
  const analysed = await new Analyser(new SourceMapper(load, { list })).analyseReport(report);
  expect(readReport(new TextEncoder().encode(JSON.stringify(analysed)))).toEqual(analysed);
  return analysed;
}

/** The names that every program may use. They stand on its first line, so that the others keep their numbers. */
const NAMES =
  "const t = (await import('/test/reasons/tools.js')).toolsFor(device); const { UNIFORM, STORAGE, VERTEX, INDEX, COPY_SRC, COPY_DST } = GPUBufferUsage;";

/**
 * Runs programs in one document, which is much quicker than one each. Gives for each program its root problems, each
 * with its explanation and the marks of its guilty calls. A mark is the comment that ends a line, and a line of
 * `tools.js` counts as the line that called it. With `destroy`, each has a device that it destroys in the same task.
 */
export async function reasonsOf(rig, programs, { destroy = false } = {}) {
  const urls = programs.map((program) =>
    rig.publish(`${NAMES} try { ${program}\n} catch {} ${destroy ? 'device.destroy();' : ''}`),
  );
  const { report } = await rig.record(
    `for (const url of input) {
      const own = ${destroy} ? await (await navigator.gpu.requestAdapter()).requestDevice() : device;
      await (await import(url)).default({ device: own, canvas: Object.assign(canvas.cloneNode(), { width: 64 }) });
    }`,
    urls,
  );
  const problems = roots(await analyse(report)).filter(({ kind }) => kind !== 'device-lost');
  return programs.map((program, index) => {
    const frameOf = ({ location, stack = [location] }) => stack.find((frame) => frame?.url.endsWith(urls[index]));
    const markOf = (call) => /\/\/ (\w+)$/.exec(program.split('\n')[frameOf(call)?.line - 1] ?? '')?.[1] ?? '-';
    return problems.filter(frameOf).map(({ explanation, related }) => ({
      why: explanation?.replace(/#\d+/g, '#'),
      guilty: related.filter(({ guilty }) => guilty).map(markOf),
    }));
  });
}
