/** Whether two commands do the same. */
import type { Call } from '../model/call';
import type { Bound, Dispatch, Draw } from '../model/passes';
import { Array } from '../platform/builtins';

/** Dynamic offsets are lists. */
const isSameValue = (a: unknown, b: unknown): boolean =>
  a === b || (Array.isArray(a) && Array.isArray(b) && a.length === b.length && a.every((each, at) => each === b[at]));

const isSameCall = (a: Call | undefined, b: Call | undefined): boolean =>
  a?.method === b?.method &&
  a?.args.length === b?.args.length &&
  (a?.args ?? []).every((each, at) => isSameValue(each, b!.args[at]));

const isSameBound = (a: Map<number, Bound>, b: Map<number, Bound>): boolean =>
  [...a].every(([index, { call }]) => isSameCall(call, b.get(index)?.call));

/** The same vertices in the same part of the target, whatever the shaders. */
export const isSameMesh = (a: Draw, b: Draw): boolean =>
  isSameCall(a.call, b.call) &&
  isSameBound(a.vertexBuffers, b.vertexBuffers) &&
  isSameCall(a.scissorRect, b.scissorRect) &&
  isSameCall(a.viewport, b.viewport);

export const isSameWork = (a: Dispatch, b: Dispatch): boolean =>
  ('vertexBuffers' in a && 'vertexBuffers' in b ? isSameMesh(a as Draw, b as Draw) : isSameCall(a.call, b.call)) &&
  a.pipeline?.object === b.pipeline?.object &&
  isSameBound(a.bindGroups, b.bindGroups);
