/** Explains a draw that has no fragments even with every test switched off. */
import type { Link } from '../../model/failure';
import { Math } from '../../platform/builtins';
import type { Geometry } from '../probe/batch';
import type { Probe } from '../probe/pass-prober';
import type { Plane, Positions, Range } from '../probe/positions';
import {
  countsOf,
  isIndexed,
  isIndirect,
  primitiveOf,
  topologyOf,
  verticesPerPrimitive,
  viewportOf,
  type Counts,
  type Rectangle,
} from '../read/draw-facts';
import { numberOf, trackedOf } from '../read/regions';
import type { Draw } from '../read/work';
import { finding, madeBy, measured, pipelineLink, rangeText, rectangleText, setBy, type Finding } from './finding';

const PLANES: Record<Plane, { axis: 'x' | 'y' | 'z'; limit: number; side: 'below' | 'above' }> = {
  near: { axis: 'z', limit: 0, side: 'below' },
  far: { axis: 'z', limit: 1, side: 'above' },
  left: { axis: 'x', limit: -1, side: 'below' },
  right: { axis: 'x', limit: 1, side: 'above' },
  bottom: { axis: 'y', limit: -1, side: 'below' },
  top: { axis: 'y', limit: 1, side: 'above' },
};

const CHECK_TRANSFORM = 'Check the matrices and the vertex data that the vertex shader reads.';
const DEPTH_FIXES: Partial<Record<Plane, string>> = {
  near: "Use a projection that maps depth to 0..1, such as perspectiveZO or orthoZO, and not OpenGL's -1..1. If it does, the geometry is nearer than the near plane.",
  far: 'Move the far plane out or the geometry nearer, so that z / w is at most 1.',
};

/** The calls that decide where the vertices go. */
function vertexLinks({ draw, facts }: Probe): Link[] {
  const groups = facts.vertex.entryPoint.bindings.map(({ group }) => group);
  const bound = (what: string, index: number, object: unknown): Link[] => madeBy(`${what} ${index}`, trackedOf(object));
  return [
    ...pipelineLink(facts),
    ...madeBy('vertex shader', facts.vertex.module),
    ...draw.groups.flatMap((each, at) => (groups.includes(at) ? bound('bind group', at, each?.args[1]) : [])),
    ...draw.vertexBuffers.flatMap((each, at) => bound('vertex buffer', at, each?.args[1])),
    ...(isIndexed(draw) ? madeBy('index buffer', trackedOf(draw.indexBuffer?.args[0])) : []),
  ];
}

const indirectLink = (draw: Draw): Link[] =>
  isIndirect(draw) ? madeBy('indirect buffer', trackedOf(draw.command.args[0])) : [];

/** Null if these counts make at least one primitive. */
function tooFew({ draw, facts }: Probe, { vertices, instances }: Counts): Finding | null {
  const name = isIndexed(draw) ? 'indexCount' : 'vertexCount';
  const where = isIndirect(draw) ? ` in the indirect buffer at offset ${numberOf(draw.command.args[1])}` : '';
  const fix = (what: string): string =>
    `Check where ${what} comes from${where ? ', and that it is written before this pass runs' : ''}.`;
  const needed = verticesPerPrimitive(facts);
  if (vertices === 0 || instances === 0) {
    const zero = vertices === 0 ? name : 'instanceCount';
    return finding('degenerate', `${zero} is 0${where}`, fix(zero), indirectLink(draw));
  }
  if (!(vertices < needed)) return null;
  const cause = `${name} is ${vertices}${where}, and topology '${topologyOf(facts)}' needs ${needed} for one ${primitiveOf(facts)}`;
  return finding(
    'degenerate',
    cause,
    `Pass the number of vertices, not of ${primitiveOf(facts)}s.`,
    indirectLink(draw),
    pipelineLink(facts),
  );
}

/** For a draw whose own numbers show that it has no fragments. */
export function explainEmpty(probe: Probe): Finding {
  const { draw } = probe;
  const counts = countsOf(draw);
  const cause = `the viewport is ${rectangleText(viewportOf(draw))}, which has no area`;
  return (
    (counts && tooFew(probe, counts)) ??
    finding('degenerate', cause, 'Give the viewport a width and a height above 0.', setBy('viewport', draw.setViewport))
  );
}

function noVertices({ draw }: Probe, counts: Geometry['counts']): Finding {
  const subject = `the indirect arguments at offset ${numberOf(draw.command.args[1])}`;
  const hasFeature = draw.command.target.device?.granted.features.includes('indirect-first-instance');
  if (counts && counts.firstInstance !== 0 && !hasFeature) {
    const cause = `${subject} have a firstInstance of ${counts.firstInstance}, and without the feature 'indirect-first-instance' such a draw is left out`;
    return finding('degenerate', cause, 'Request that feature, or keep firstInstance at 0.', indirectLink(draw));
  }
  const others = hasFeature ? '' : ", and that firstInstance is 0, since the device lacks 'indirect-first-instance'";
  const fix = `Check that both counts are written, and above 0, before this pass runs${others}.`;
  return finding('degenerate', `${subject} draw no vertices`, fix, indirectLink(draw));
}

/** The pixels that the vertices span. Null where some are behind the camera, and so bound nothing. */
export function pixelBounds(draw: Draw, { divided, w }: Positions): Rectangle | null {
  if (!divided || w![0] <= 0) return null;
  const viewport = viewportOf(draw);
  const toUnit = (value: number): number => (Math.min(1, Math.max(-1, value)) + 1) / 2;
  const [left, right] = divided.x.map((x) => viewport.x + toUnit(x) * viewport.width) as Range;
  const [bottom, top] = divided.y.map((y) => viewport.y + toUnit(-y) * viewport.height) as Range;
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function outOfView(probe: Probe, { w, divided, outside }: Positions): Finding {
  const links = vertexLinks(probe);
  if (!divided) {
    const isZero = w![0] === 0 && w![1] === 0;
    const fix = isZero
      ? 'Return a w of 1 for a position. A matrix that was never written is all zeros, and gives 0 too.'
      : 'The geometry is behind the camera. Check the direction of the view, and the sign of z.';
    return finding(
      'clipped',
      `w is ${rangeText(w!)} for every vertex, and WebGPU clips all that has no w above 0`,
      fix,
      links,
    );
  }
  const plane = (['near', 'far', 'left', 'right', 'bottom', 'top'] as const).find((each) => outside.includes(each));
  const note = w![0] <= 0 ? ' where w is above 0' : w![0] === 1 && w![1] === 1 ? '' : ' after the division by w';
  if (!plane) {
    const ranges = `x is ${rangeText(divided.x)}, y is ${rangeText(divided.y)} and z is ${rangeText(divided.z)}${note}`;
    const hasDistances = probe.facts.vertex.entryPoint.outputs.some(({ builtin }) => builtin === 'clip_distances');
    const cause = `every vertex is outside the view${hasDistances ? ' or has a negative clip distance' : ''}: ${ranges}`;
    return finding('clipped', cause, CHECK_TRANSFORM, links);
  }
  const { axis, limit, side } = PLANES[plane];
  const text = rangeText(divided[axis]);
  const values = text === `${limit}` ? `${axis === 'z' ? 'just' : 'at or just'} ${side} ${limit}` : text;
  const fix = DEPTH_FIXES[plane] ?? `After the division by w, x and y must be within -1..1. ${CHECK_TRANSFORM}`;
  return finding('clipped', `${axis} is ${values}${note}, and WebGPU clips ${side} ${limit}`, fix, links);
}

function coversNoSample(probe: Probe, positions: Positions): Finding {
  const { draw, facts } = probe;
  const { x, y } = positions.divided!;
  const { width, height } = draw.pass.surface!;
  const bounds = pixelBounds(draw, positions);
  const viewport = viewportOf(draw);
  const isOffTarget = (area: Rectangle): boolean =>
    area.x >= width || area.y >= height || area.x + area.width <= 0 || area.y + area.height <= 0;
  const overhangs =
    viewport.x < 0 || viewport.y < 0 || viewport.x + viewport.width > width || viewport.y + viewport.height > height;
  if (overhangs && isOffTarget(bounds ?? viewport)) {
    const cause = `the viewport is ${rectangleText(viewport)}, which puts it outside the ${width}×${height} target`;
    return finding('clipped', cause, 'Keep the viewport within the target.', setBy('viewport', draw.setViewport));
  }
  if (draw.setViewport && Math.min(viewport.width, viewport.height) <= 2) {
    const cause = `the viewport is only ${rectangleText(viewport)}, in which it covers no sample`;
    return finding('degenerate', cause, 'Give the viewport in pixels.', setBy('viewport', draw.setViewport));
  }
  const links = vertexLinks(probe);
  const primitives = `${primitiveOf(facts)}s`;
  if (bounds && x[0] === x[1] && y[0] === y[1]) {
    const cause = `every vertex is at about (${measured(x[0])}, ${measured(y[0])}), so its ${primitives} cover no sample`;
    return finding(
      'degenerate',
      cause,
      `Look for a scale of 0, or a buffer that holds only zeros. ${CHECK_TRANSFORM}`,
      links,
    );
  }
  const isFlat = bounds && primitives === 'triangles' && (x[0] === x[1] || y[0] === y[1]);
  if (isFlat) {
    const same = x[0] === x[1] ? `an x of about ${measured(x[0])}` : `a y of about ${measured(y[0])}`;
    return finding(
      'degenerate',
      `every vertex has ${same}, so its triangles cover no sample`,
      `Look for a scale of 0 on one axis, or a flat shape seen from its edge. ${CHECK_TRANSFORM}`,
      links,
    );
  }
  if (bounds && bounds.width < 2 && bounds.height < 2) {
    const cause = `it spans about ${measured(bounds.width)}×${measured(bounds.height)} pixels, and covers no sample`;
    return finding(
      'degenerate',
      cause,
      `Make it larger, or bring it nearer. ${CHECK_TRANSFORM}`,
      links,
      setBy('viewport', draw.setViewport),
    );
  }
  const elsewhere = overhangs ? ', or is where the viewport leaves the target' : '';
  const cause = `what is in view of its ${primitives} has no area, or is too small to cover a sample${elsewhere}`;
  return finding(
    'degenerate',
    cause,
    `Look for repeated indices, and for a wrong stride or index format. ${CHECK_TRANSFORM}`,
    links,
  );
}

/** Null if the probe of the positions tells nothing. */
export function explainGeometry(probe: Probe, { positions, counts }: Geometry): Finding | null {
  const few = counts && tooFew(probe, counts);
  if (few || !positions) return few;
  const { w, anyInView, anyNotFinite } = positions;
  if (anyNotFinite) {
    const cause = w
      ? 'some of its positions are NaN or infinite, and the rest of it covers no sample'
      : 'the position of every vertex is NaN or infinite';
    const fix = 'Look for a division by 0, a normalised vector of length 0, or undefined in the data of a matrix.';
    return finding('clipped', cause, fix, vertexLinks(probe));
  }
  if (!w) return isIndirect(probe.draw) ? noVertices(probe, counts) : null;
  return anyInView && positions.divided ? coversNoSample(probe, positions) : outOfView(probe, positions);
}
