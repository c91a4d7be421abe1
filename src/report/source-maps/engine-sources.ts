/** Sources that are an engine's or a bundler's, although their paths in a source map do not say so. */
import { isIgnored, type TraceMap } from '@jridgewell/trace-mapping';
import { cached } from '../collections';
import { isDependency } from '../dependency';
import { isWebpackRuntime } from './webpack';

/**
 * Babylon.js publishes maps whose paths lead up out of node_modules, to where its own repository has the files. A bundler
 * passes them on, and they then seem to lie in the user's project, as in `dev/core/src/Engines/webgpuEngine.ts`.
 */
const BABYLON_PACKAGE =
  /(?:^|\/)(?:dev|lts)\/(?:core|gui|loaders|materials|serializers|addons|postProcesses|proceduralTextures)\/(?:src|generated)\//;
/** A user may have such a folder too, but not with these in it. */
const BABYLON_CORE =
  /\/core\/(?:src|generated)\/(?:Engines|Materials|Meshes|Maths|Misc|Shaders|ShadersWGSL|Buffers|Compute|Rendering)\//;

const hasBabylon = new WeakMap<TraceMap, boolean>();

function isBabylon(map: TraceMap, source: string): boolean {
  if (!BABYLON_PACKAGE.test(source)) return false;
  const isCore = (each: string): boolean => BABYLON_PACKAGE.test(each) && BABYLON_CORE.test(each);
  return cached(hasBabylon, map, () => map.resolvedSources.some(isCore));
}

export function isEngineSource(map: TraceMap, source: string): boolean {
  return isIgnored(map, source) || isDependency(source) || isWebpackRuntime(source) || isBabylon(map, source);
}
