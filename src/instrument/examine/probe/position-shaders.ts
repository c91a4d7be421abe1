/**
 * Finds out where a draw's vertices are. Its vertex shader is called from one of ours, which puts every vertex as a point
 * on the same texel, where blending keeps the largest of each value. That needs no binding of ours, and works for any draw.
 */
import { isIndexed, isIndirect, topologyOf } from '../read/draw-facts';
import type { PipelineFacts } from '../read/pipeline-facts';
import { numberOf } from '../read/regions';
import { asCallable, builtinInput, OWN } from '../read/shader-text';
import type { Draw } from '../read/work';
import type { Gpu } from './gpu';
import { LARGEST, NO_VALUE, POSITION_FORMAT } from './positions';
import { Variant } from './variants';

/** `positions.ts` reads these targets. */
const FRAGMENT = `
  override clipsDepth: bool;
  struct Largest { @location(0) most: vec4f, @location(1) least: vec4f, @location(2) sides: vec4f, @location(3) rest: vec4f }
  @fragment fn main(
    @location(0) @interpolate(flat, either) bits: vec4u,
    @location(1) @interpolate(flat, either) isCut: u32,
  ) -> Largest {
    let none = vec4f(${NO_VALUE});
    // A compiler may assume that no float is NaN, so the bits are tested.
    if any((bits & vec4u(0x7f800000)) == vec4u(0x7f800000)) { return Largest(none, none, none, vec4f(0, 0, 0, 1)); }
    let p = bitcast<vec4f>(bits);
    let values = clamp(vec4f(p.xyz / max(p.w, 1e-30), p.w), vec4f(-${LARGEST}), vec4f(${LARGEST}));
    let counts = vec4(vec3(p.w > 0), true);
    let sides = vec4(p.x > -p.w, (p.x < p.w), p.y > -p.w, (p.y < p.w));
    let ends = vec2(p.z >= 0, p.z <= p.w) | vec2(!clipsDepth);
    let isInView = all(sides) && all(ends) && isCut == 0;
    return Largest(select(none, values, counts), select(none, -values, counts), vec4f(sides), vec4f(vec2f(ends), f32(isInView), 0));
  }`;

/** The `vertex_index` that an indexed strip's restart value gets when it is drawn as a point. */
function restartIndexOf(draw: Draw, facts: PipelineFacts): number | null {
  if (!isIndexed(draw) || !topologyOf(facts).endsWith('strip')) return null;
  const baseVertex = isIndirect(draw) ? 0 : numberOf(draw.command.args[3]);
  return ((draw.indexBuffer?.args[1] === 'uint16' ? 0xffff : 0xffffffff) + baseVertex) >>> 0;
}

function wrapVertex({ vertex }: PipelineFacts, restartIndex: number | null): string {
  const { code, parameters, call } = asCallable(vertex);
  const output = (builtin: string): { value: string; count: number } | undefined => {
    const port = vertex.entryPoint.outputs.find((each) => each.builtin === builtin);
    const count = port?.type.kind === 'array' ? (port.type.count ?? 0) : 0;
    return port && { value: port.name ? `${OWN}result.${port.name}` : `${OWN}result`, count };
  };
  const distances = output('clip_distances');
  let isCut = 'false';
  for (let at = 0; at < (distances?.count ?? 0); at++) isCut += ` || (${distances!.value}[${at}] < 0)`;
  const index = restartIndex === null ? null : builtinInput(vertex, 'vertex_index');
  const added = index === undefined ? `@builtin(vertex_index) ${OWN}index: u32, ` : '';
  const isRestart = index === null ? 'false' : `${index ?? `${OWN}index`} == ${restartIndex}u`;
  return `${code}
    struct ${OWN}Point {
      @builtin(position) position: vec4<f32>,
      @location(0) @interpolate(flat, either) bits: vec4<u32>,
      @location(1) @interpolate(flat, either) isCut: u32,
    }
    @vertex fn ${OWN}main(${added}${parameters}) -> ${OWN}Point {
      let ${OWN}result = ${call};
      let ${OWN}place = vec4<f32>(9 * f32(${isRestart}), 0, 0.5, 1);
      return ${OWN}Point(${OWN}place, bitcast<vec4<u32>>(${output('position')?.value}), u32(${isCut}));
    }`;
}

export function positionVariant(gpu: Gpu, draw: Draw, facts: PipelineFacts): Variant {
  const restartIndex = restartIndexOf(draw, facts);
  return gpu.cached(`${facts.pipeline.number} positions ${restartIndex}`, () => {
    const { vertex, primitive } = facts.descriptor;
    const keepLargest = { operation: 'max', srcFactor: 'one', dstFactor: 'one' } as const;
    const target = { format: POSITION_FORMAT, blend: { color: keepLargest, alpha: keepLargest } } as const;
    const descriptor = {
      vertex: { ...vertex, module: gpu.module(wrapVertex(facts, restartIndex)), entryPoint: `${OWN}main` },
      primitive: { topology: 'point-list' as const },
      fragment: {
        module: gpu.module(FRAGMENT),
        constants: { clipsDepth: primitive!.unclippedDepth ? 0 : 1 },
        targets: [target, target, target, target],
      },
    };
    return new Variant(gpu, facts, descriptor, facts.vertex.entryPoint.bindings);
  });
}
