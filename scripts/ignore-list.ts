/** Tells devtools to treat a script of ours as a library's: to step through it, and to hide it in stacks. */
import { encodedMappings, TraceMap, type SourceMapSegment } from '@jridgewell/trace-mapping';

/** The lines in which the debugger must still stop; see `src/instrument/pause/pause-script.ts`. */
const PAUSE_LINES = /^\s*(?:var|const) BUNDLED = \{$[^]*?^\s*\};$/m;

/** What devtools show in place of the script. They come here only if a WebGPU call throws and they pause on exceptions. */
const NOTICE = '// WebGPU Errors passes on what a WebGPU call has thrown. Your own call is first in the call stack.\n';

/** Gives the comment that holds a source map, which puts all of `code` on the ignore list but for its pause lines. */
export function ignoreListComment(code: string): string {
  const lines = code.trimEnd().split('\n');
  const ignored: SourceMapSegment[] = [[0, 0, 0, 0]];
  // A line without a segment belongs to the one before it. Firefox also needs to see where a source ends.
  const mappings = lines.map((_, index) => (index === 0 || index === lines.length - 1 ? ignored : []));
  const map = {
    version: 3 as const,
    names: [],
    sources: ['webgpu-errors://ignored/webgpu-errors.js'],
    sourcesContent: [NOTICE],
    ignoreList: [0],
    // One empty scope. Given none, Chromium's devtools parse the whole script for its scopes, at every page load.
    scopes: 'BAAA,CBA',
  };
  const pause = PAUSE_LINES.exec(code);
  if (pause) {
    const first = code.slice(0, pause.index).split('\n').length - 1;
    const kept = pause[0].split('\n').map((_, line): SourceMapSegment[] => [[0, 1, line, 0]]);
    mappings.splice(first - 1, kept.length + 2, ignored, ...kept, ignored);
    map.sources.push('webgpu-errors://bundled/paused.js');
    map.sourcesContent.push(pause[0]);
    map.scopes += ',A';
  }
  const json = JSON.stringify({ ...map, mappings: encodedMappings(new TraceMap({ ...map, mappings })) });
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString('base64')}\n`;
}
