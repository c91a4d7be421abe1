/** The inputs and outputs of a render pipeline's stages, against each other and against the descriptor. */
import type { Port } from '../wgsl/module';
import { channelsOf, kindOfFormat, kindOfType, SCALAR_OF_KIND } from './formats';
import { listOf, type Mismatch } from './mismatch';
import type { BoundStage, Field } from './recorded';

type Located = Port & { location: number };

const located = (ports: Port[]): Located[] => ports.filter((port): port is Located => port.location !== undefined);

const show = ({ name, type, location }: Port): string =>
  `\`@location(${location}) ${name && `${name}: `}${type.name}\``;

const locationsOf = (ports: { location: number }[]): string =>
  listOf(ports.map(({ location }) => location).sort((a, b) => a - b));

const whatItWrites = (outputs: Located[]): string =>
  outputs.length > 0 ? `writes only @location ${locationsOf(outputs)}` : 'writes no @location';

export function* attributeMismatches(vertex: BoundStage): Generator<Mismatch> {
  const attributes = vertex.state.get('buffers').items.flatMap((buffer, slot) =>
    buffer.get('attributes').items.map((each, at) => ({
      path: `buffers[${slot}].attributes[${at}]`,
      location: each.get('shaderLocation').number(),
      format: each.get('format').text(),
    })),
  );
  for (const input of located(vertex.entryPoint.inputs)) {
    const attribute = attributes.find(({ location }) => location === input.location);
    const common = { sides: [vertex.declares('vertex input declared in', input)], clues: [input.location] };
    if (!attribute) {
      const have =
        attributes.length > 0
          ? `the shaderLocations in vertex.buffers are ${locationsOf(attributes)}`
          : 'vertex.buffers has no attribute';
      yield { ...common, explanation: `The vertex stage reads ${show(input)}, but ${have}.` };
    } else if (kindOfFormat(attribute.format) !== kindOfType(input.type)) {
      const { path, format } = attribute;
      yield {
        ...common,
        explanation: `The vertex stage reads ${show(input)}, but ${path} has the format ${format}, which gives ${SCALAR_OF_KIND[kindOfFormat(format)]} values.`,
      };
    }
  }
}

export function* interStageMismatches(vertex: BoundStage, fragment: BoundStage): Generator<Mismatch> {
  const outputs = located(vertex.entryPoint.outputs);
  for (const input of located(fragment.entryPoint.inputs)) {
    const output = outputs.find(({ location }) => location === input.location);
    const mismatch = (but: string, other: Port | undefined, how = ''): Mismatch => ({
      explanation: `The fragment stage reads ${show(input)}${how}, but the vertex stage ${but}.`,
      sides: [
        fragment.declares('fragment input declared in', input),
        vertex.declares(
          other ? 'vertex output declared in' : 'vertex entry point declared in',
          other ?? vertex.entryPoint,
        ),
      ],
      clues: [input.location],
    });
    if (!output) {
      const namesake = outputs.find(({ name }) => name === input.name);
      yield mismatch(
        namesake ? `writes ${show(namesake)} and no @location(${input.location})` : whatItWrites(outputs),
        namesake,
      );
    } else if (output.type.name !== input.type.name) {
      yield mismatch(`writes ${show(output)}`, output);
    } else if (output.interpolation !== input.interpolation) {
      yield mismatch(
        `writes it with @interpolate(${output.interpolation})`,
        output,
        ` with @interpolate(${input.interpolation})`,
      );
    }
  }
}

/** Whether blending reads the alpha that the shader writes. */
const readsSourceAlpha = (target: Field): boolean =>
  ['srcFactor', 'dstFactor'].some((factor) => /src-alpha/.test(target.get('blend').get('color').get(factor).text('')));

export function* targetMismatches(fragment: BoundStage, pipeline: Field): Generator<Mismatch> {
  const { entryPoint, state } = fragment;
  const outputs = located(entryPoint.outputs);
  for (const [at, target] of state.get('targets').items.entries()) {
    if (!target.exists) continue;
    const format = target.get('format').text();
    const output = outputs.find(({ location }) => location === at);
    const channels = channelsOf(format);
    const mismatch = (explanation: string, ...clues: string[]): Mismatch => ({
      explanation,
      sides: [
        fragment.declares(
          output ? 'fragment output declared in' : 'fragment entry point declared in',
          output ?? entryPoint,
        ),
      ],
      clues,
    });
    if (!output) {
      if (target.get('writeMask').value === 0) continue;
      // Firefox accepts this, so there the error is about something else.
      yield mismatch(
        `targets[${at}] is ${format} and has no writeMask of 0, but the fragment stage ${whatItWrites(outputs)}.`,
        'writeMask',
      );
    } else if (output.type.kind === 'numbers' && channels !== undefined) {
      const writes = `The fragment stage writes ${show(output)}, but targets[${at}]`;
      const kind = kindOfFormat(format);
      if (kind !== kindOfType(output.type))
        yield mismatch(`${writes} is ${format}, which takes ${SCALAR_OF_KIND[kind]} values.`);
      else if (output.type.rows < channels)
        yield mismatch(`${writes} is ${format}, which takes ${channels} components.`);
      else if (output.type.rows < 4 && readsSourceAlpha(target))
        yield mismatch(`${writes} blends by its alpha, which takes 4 components.`, 'alpha');
    }
  }
  const depth = entryPoint.outputs.find(({ builtin }) => builtin === 'frag_depth');
  const format = pipeline.get('depthStencil').get('format').text('');
  if (depth && !format.startsWith('depth')) {
    yield {
      explanation: `The fragment stage writes @builtin(frag_depth), but ${format ? `the depthStencil format ${format} has no depth` : 'the pipeline has no depthStencil'}.`,
      sides: [fragment.declares('fragment output declared in', depth)],
      clues: [],
    };
  }
}
