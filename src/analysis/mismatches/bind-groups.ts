/** Bind groups against the shader: where they are made for an automatic layout, and at a draw or a dispatch. */
import { briefName, methodName } from '../../report/names';
import type { CommandContext, GpuObject } from '../../report/types';
import type { Binding } from '../wgsl/module';
import { kindOfFormat } from './formats';
import { show } from './layouts';
import { listOf, sideOf, type Mismatch } from './mismatch';
import { descriptorOf, isBound, NotRecorded, stagesOf, type BoundStage, type Evidence, type Field } from './recorded';
import { smallResource } from './sizes';

/** By the kind of a declaration: the types of object that it takes. */
const TAKES: Record<Binding['resource']['kind'], string[]> = {
  buffer: ['GPUBuffer'],
  sampler: ['GPUSampler'],
  texture: ['GPUTextureView', 'GPUTexture'],
  storageTexture: ['GPUTextureView', 'GPUTexture'],
  externalTexture: ['GPUExternalTexture', 'GPUTextureView', 'GPUTexture'],
};

function boundStagesOf(pipeline: GpuObject | undefined, evidence: Evidence): BoundStage[] {
  const stages = stagesOf(descriptorOf(pipeline, evidence));
  if (!stages.every(isBound)) throw new NotRecorded();
  return stages;
}

/** Each binding of a group that the stages use, with the first stage that does. */
function usedIn(stages: BoundStage[], group: number): Map<number, { stage: BoundStage; binding: Binding }> {
  const uses = stages.flatMap((stage) => stage.entryPoint.bindings.map((binding) => ({ stage, binding })));
  return new Map(
    uses
      .filter(({ binding }) => binding.group === group)
      .reverse()
      .map((use) => [use.binding.binding, use]),
  );
}

/** `number` is null for any binding of the group. */
function unused(stages: BoundStage[], pipeline: GpuObject, group: number, number: number | null): Mismatch {
  const declarations = stages.flatMap((stage) => stage.wgsl.bindings.map((binding) => ({ stage, binding })));
  const declared = declarations.find(
    ({ binding }) => binding.group === group && (number ?? binding.binding) === binding.binding,
  );
  const names = stages.map(({ entryPoint }) => `\`${entryPoint.name}\``);
  const entryPoints =
    names.length > 1 ? `the entry points ${listOf(names)} never use` : `the entry point ${listOf(names)} never uses`;
  const place = number === null ? `@group(${group})` : `@group(${group}) @binding(${number})`;
  return {
    explanation: declared
      ? `The shader declares ${show(declared.binding)}, but ${entryPoints} it, so layout: 'auto' has left it out.`
      : `The shader of ${briefName(pipeline)} declares no ${place}, so its automatic layout has none.`,
    sides: [
      ...(declared ? [declared.stage.declares('unused binding declared in', declared.binding)] : []),
      ...sideOf(pipeline),
    ],
    clues: [],
  };
}

/** What a texture has that the declaration cannot take. `isSampled` if the shader uses it with a sampler. */
function textureFault(
  { resource }: Binding,
  given: GpuObject,
  texture: GpuObject,
  isSampled: boolean,
  evidence: Evidence,
  filtersFloat32: boolean,
): string | undefined {
  if (resource.kind !== 'texture' && resource.kind !== 'storageTexture') return undefined;
  const made = descriptorOf(texture, evidence);
  const view = given === texture ? made.get('') : descriptorOf(given, evidence);
  const format = view.get('format').text(made.get('format').text());
  const size = made.get('size');
  const layers = (Array.isArray(size.value) ? size.items[2] : size.get('depthOrArrayLayers'))?.number(1) ?? 1;
  const own = made.get('dimension').text('2d');
  const dimension = view.get('dimension').text(own === '2d' && layers > 1 ? '2d-array' : own);
  const samples = made.get('sampleCount').number(1);

  if (dimension !== resource.viewDimension)
    return `is viewed as '${dimension}', where it needs a view with dimension: '${resource.viewDimension}'`;
  if (samples > 1 !== (resource.kind === 'texture' && resource.multisampled)) return `has a sampleCount of ${samples}`;
  if (resource.kind === 'storageTexture') return format === resource.format ? undefined : `has the format ${format}`;
  // The kind of a texture with both depth and stencil goes by the aspect.
  if (format.endsWith('-stencil8') && view.get('aspect').text('all') !== 'depth-only') return undefined;
  const isDepth = format.startsWith('depth');
  if (resource.texels === 'depth' ? !isDepth : resource.texels !== kindOfFormat(format))
    return `has the format ${format}`;
  if (resource.texels !== 'float' || !isSampled) return undefined;
  if (isDepth) return `has the format ${format}, which takes a texture_depth type where it is sampled`;
  return /32float$/.test(format) && !filtersFloat32
    ? `has the format ${format}, which cannot be filtered, and layout: 'auto' expects that of a texture that is sampled`
    : undefined;
}

function samplerFault({ resource }: Binding, sampler: Field): string | undefined {
  if (resource.kind !== 'sampler' || resource.comparison === sampler.get('compare').exists) return undefined;
  return resource.comparison ? 'has no `compare`' : 'has a `compare`, which takes a sampler_comparison';
}

/** For a createBindGroup. `features` are its device's. */
export function* automaticLayoutMismatches(descriptor: Field, features: readonly string[]): Generator<Mismatch> {
  const { evidence } = descriptor;
  const layout = descriptor.get('layout').object;
  const pipeline = layout?.parent === undefined ? undefined : evidence.object(layout.parent);
  if (!pipeline || descriptorOf(pipeline, evidence).get('layout').value !== 'auto') return;
  const group = descriptorOf(layout, evidence).number();
  const stages = boundStagesOf(pipeline, evidence);
  const used = usedIn(stages, group);
  const entries = new Map(
    descriptor.get('entries').items.map((each) => [each.get('binding').number(), each.get('resource')]),
  );

  for (const number of entries.keys()) if (!used.has(number)) yield unused(stages, pipeline, group, number);
  for (const [number, { stage, binding }] of used) {
    const declaration = stage.declares('binding declared in', binding);
    const resource = entries.get(number);
    const uses = `\`${stage.entryPoint.name}\` uses ${show(binding)}`;
    if (!resource) {
      yield { explanation: `${uses}, but this bind group has no binding ${number}.`, sides: [declaration], clues: [] };
      continue;
    }
    const given = resource.object ?? resource.get('buffer').object;
    if (!given?.createdBy) continue;
    const source = given.parent === undefined ? given : evidence.object(given.parent);
    const isSampled = stages.some(({ entryPoint }) =>
      entryPoint.sampled.some(({ texture }) => texture.group === group && texture.binding === number),
    );
    let fault: string | undefined;
    if (!TAKES[binding.resource.kind].includes(given.type)) fault = `is no ${binding.resource.kind.replace(/T/, ' t')}`;
    else if (given.type === 'GPUSampler') fault = samplerFault(binding, descriptorOf(given, evidence));
    else if (source?.createdBy === 'GPUDevice.createTexture') {
      fault = textureFault(binding, given, source, isSampled, evidence, features.includes('float32-filterable'));
    }
    if (fault) {
      const sides = [...sideOf(fault.startsWith('is viewed') ? given : source), declaration];
      yield { explanation: `${uses}, but what is bound there, ${briefName(source)}, ${fault}.`, sides, clues: [] };
    }
    yield* smallResource(stage, binding, resource);
  }
}

/** For a getBindGroupLayout, which Firefox refuses for a group that is not used. */
export function* unusedGroup(pipeline: GpuObject, group: number, evidence: Evidence): Generator<Mismatch> {
  if (descriptorOf(pipeline, evidence).get('layout').value !== 'auto') return;
  const stages = boundStagesOf(pipeline, evidence);
  if (usedIn(stages, group).size === 0) yield unused(stages, pipeline, group, null);
}

/** For a draw or a dispatch. */
export function* boundMismatches(
  call: string,
  bound: NonNullable<CommandContext['bound']>,
  evidence: Evidence,
): Generator<Mismatch> {
  const objectAt = (slot: string, index: number): GpuObject | undefined =>
    evidence.object(bound.find((each) => each.slot === slot && each.index === index)?.object ?? '');
  for (const stage of boundStagesOf(objectAt('pipeline', 0), evidence)) {
    for (const binding of stage.entryPoint.bindings) {
      const group = objectAt('bind group', binding.group);
      if (!group) {
        yield {
          explanation: `\`${stage.entryPoint.name}\` uses ${show(binding)}, but no bind group ${binding.group} is set at this ${methodName(call)}.`,
          sides: [stage.declares('binding declared in', binding)],
          clues: [binding.group],
        };
        continue;
      }
      const { items } = descriptorOf(group, evidence).get('entries');
      const entry = items.find((each) => each.get('binding').number() === binding.binding);
      if (entry) yield* smallResource(stage, binding, entry.get('resource'), group);
    }
  }
}
