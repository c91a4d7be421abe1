/** The numbers in a draw's arguments and in its pass's state. */
import { Math } from '../../platform/builtins';
import type { PipelineFacts } from './pipeline-facts';
import { numberOf } from './regions';
import type { Draw } from './work';

export interface Counts {
  /** Vertices, or indices. */
  vertices: number;
  instances: number;
}

export interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

export const isIndexed = ({ command }: Draw): boolean => command.method.key.includes('Indexed');
export const isIndirect = ({ command }: Draw): boolean => command.method.key.endsWith('Indirect');

/** Null for an indirect draw. */
export function countsOf(draw: Draw): Counts | null {
  const [vertices, instances] = draw.command.args;
  if (isIndirect(draw)) return null;
  return { vertices: Math.trunc(numberOf(vertices)), instances: Math.trunc(numberOf(instances, 1)) };
}

export const topologyOf = ({ descriptor }: PipelineFacts): GPUPrimitiveTopology => descriptor.primitive!.topology!;

/** `point`, `line` or `triangle`. */
export const primitiveOf = (facts: PipelineFacts): string => topologyOf(facts).split('-')[0]!;

export function verticesPerPrimitive(facts: PipelineFacts): number {
  return ['point', 'line', 'triangle'].indexOf(primitiveOf(facts)) + 1;
}

/** Null where it depends on the contents of a buffer, as an indexed strip's does, which may restart. */
export function primitiveCount(draw: Draw, facts: PipelineFacts, counts: Counts | null): number | null {
  const isStrip = topologyOf(facts).endsWith('strip');
  if (!counts || (isStrip && isIndexed(draw))) return null;
  const each = verticesPerPrimitive(facts);
  return counts.instances * (isStrip ? counts.vertices - each + 1 : Math.floor(counts.vertices / each));
}

function rectangleOf({ pass }: Draw, args: unknown[] | undefined): Rectangle {
  const [x, y, width, height] = args?.map((value) => numberOf(value)) ?? [
    0,
    0,
    pass.surface!.width,
    pass.surface!.height,
  ];
  return { x: x!, y: y!, width: width!, height: height! };
}

export const viewportOf = (draw: Draw): Rectangle => rectangleOf(draw, draw.setViewport?.args);
export const scissorOf = (draw: Draw): Rectangle => rectangleOf(draw, draw.setScissorRect?.args);

/** Whether its scissor rectangle is smaller than its target. */
export function isScissored(draw: Draw): boolean {
  const { width, height } = scissorOf(draw);
  return !(width >= draw.pass.surface!.width && height >= draw.pass.surface!.height);
}

export const stencilReferenceOf = ({ setStencilReference }: Draw): number => numberOf(setStencilReference?.args[0]);

/** Whether the pipeline's `multisample.mask` turns off all of its samples. */
export function masksAllSamples({ descriptor: { multisample } }: PipelineFacts): boolean {
  return (multisample!.mask! & (2 ** multisample!.count! - 1)) === 0;
}

/** Whether the draw's own numbers show that it has no fragments, so that it need not be probed. */
export function isEmpty(draw: Draw, facts: PipelineFacts): boolean {
  const counts = countsOf(draw);
  const { width, height } = viewportOf(draw);
  const hasNoPrimitive = counts !== null && (counts.instances === 0 || counts.vertices < verticesPerPrimitive(facts));
  return hasNoPrimitive || width === 0 || height === 0;
}
