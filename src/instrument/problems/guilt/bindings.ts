/** Bind groups that do not fit their layout, and layouts that do not fit the pipeline. */
import type { Experiments } from '../../diagnose/experiments';
import { variantOf } from '../../diagnose/variants';
import { Call } from '../../model/call';
import { objectsOf } from '../../model/command';
import { descriptorOf, type Recorded } from '../../model/descriptors';
import { stateAt } from '../../model/encoder-state';
import { link, type Failure } from '../../model/failure';
import { Tracked } from '../../model/objects';
import { Object, stringify } from '../../platform/builtins';
import { isObject } from '../../platform/realm';
import { flagNames } from '../../spec/flags';
import { guiltOf, madeBy, name, resourceOf, thisCall, type Guilt } from './guilt';

const MOST_ENTRIES = 32;

type Entry = Recorded<GPUBindGroupEntry>;
type LayoutEntry = Recorded<GPUBindGroupLayoutEntry>;

const entriesOf = (layout: Tracked | null | undefined): LayoutEntry[] | undefined =>
  descriptorOf(layout, 'GPUBindGroupLayout')?.entries;

/** The descriptor of a createBindGroup, if that is the call. */
const bindGroupOf = (call: Call): Recorded<GPUBindGroupDescriptor> | undefined =>
  call.method.spec.role === 'bind-group' ? (call.args[0] as Recorded<GPUBindGroupDescriptor>) : undefined;

/** Such as `buffer: { type: "uniform" }`, without what is false or 0. */
function describeLayoutEntry(entry: LayoutEntry): string {
  const [kind, options] = Object.entries(entry).find(([, value]) => isObject(value)) ?? ['nothing', {}];
  const members = Object.entries(options as object).filter(([, value]) => value);
  return `${kind}: { ${members.map(([key, value]) => `${key}: ${stringify(value)}`).join(', ')} }`;
}

function describeResource(resource: Entry['resource']): string {
  if (!(resource instanceof Tracked)) {
    const { buffer, offset = 0, size = buffer.size - offset } = resource;
    return `${size} bytes of ${name(buffer)}${offset ? ` from offset ${offset}` : ''}`;
  }
  const sampler = descriptorOf(resource, 'GPUSampler');
  if (sampler) {
    const filters = [sampler.magFilter, sampler.minFilter, sampler.mipmapFilter].includes('linear');
    return `${name(resource)} (${sampler.compare ? 'comparison' : filters ? 'filtering' : 'non-filtering'})`;
  }
  const texture = descriptorOf(resourceOf(resource), 'GPUTexture');
  if (!texture) return name(resource);
  const view = descriptorOf(resource, 'GPUTextureView');
  const facts = [view?.format ?? texture.format, ...(view ? [`viewed as ${view.dimension}`] : [])];
  if (texture.sampleCount! > 1) facts.push(`${texture.sampleCount} samples`);
  if (view && view.mipLevelCount! > 1) facts.push(`${view.mipLevelCount} mip levels`);
  return `${name(resourceOf(resource))} (${facts.join(', ')})`;
}

/** A createBindGroup that has other bindings than its layout. */
export function missingBinding({ call }: Failure): Guilt | null {
  const made = bindGroupOf(call!);
  const wanted = entriesOf(made?.layout);
  if (!made || !wanted) return null;
  const lackedBy = (some: { binding: number }[], others: { binding: number }[]): number | undefined =>
    others.find(({ binding }) => !some.some((entry) => +entry.binding === +binding))?.binding;
  const [missing, extra] = [lackedBy(made.entries, wanted), lackedBy(wanted, made.entries)];
  const layout = name(made.layout);
  const clauses = [
    ...(missing === undefined ? [] : [`${layout} has a binding ${missing}, which this bind group lacks`]),
    ...(extra === undefined ? [] : [`this bind group has a binding ${extra}, which ${layout} lacks`]),
  ];
  return clauses.length > 0 ? guiltOf(madeBy(made.layout), clauses.join(', and ')) : null;
}

/** Leaves each entry in turn out of a createBindGroup and of its layout, until the browser accepts the rest. */
export async function failingEntry(experiments: Experiments): Promise<Guilt | null> {
  const { subject } = experiments;
  const made = subject instanceof Call ? bindGroupOf(subject) : undefined;
  const wanted = entriesOf(made?.layout);
  if (!made || !wanted) return null;
  for (const { binding, resource } of made.entries.slice(0, MOST_ENTRIES)) {
    const isOther = (entry: { binding: number }): boolean => +entry.binding !== +binding;
    const layout = variantOf(made.layout, { entries: wanted.filter(isOther) });
    const { outcome } = await experiments.askWithArguments([{ layout, entries: made.entries.filter(isOther) }]);
    if (outcome !== 'accepted') continue;
    const asked = describeLayoutEntry(wanted.find((entry) => !isOther(entry))!);
    return guiltOf(
      [...madeBy(resourceOf(resource instanceof Tracked ? resource : resource.buffer)), ...madeBy(made.layout)],
      `binding ${binding} is at fault: it is given ${describeResource(resource)}, and its layout asks for \`${asked}\``,
    );
  }
  return null;
}

/** Why a bind group with this layout cannot be used at `index` with this pipeline, if it cannot. */
function layoutDifference(
  layout: Tracked,
  pipeline: Tracked,
  index: number,
): { text: string; others: Tracked[] } | null {
  const owner = layout.created?.method.spec.role === 'get-layout' ? layout.created.target : null;
  const layoutOf = (each: Tracked | null): unknown => each?.descriptor<{ layout: unknown }>().layout;
  const pipelineLayout = layoutOf(pipeline);
  if (owner && owner !== pipeline && layoutOf(owner) === 'auto') {
    return { text: `has the automatic layout of ${name(owner)}, which fits no other pipeline`, others: [owner] };
  }
  if (!(pipelineLayout instanceof Tracked)) {
    const isExplicit = pipelineLayout === 'auto' && entriesOf(layout) !== undefined;
    return isExplicit
      ? { text: "has a layout of its own, which fits no pipeline with layout: 'auto'", others: [pipeline] }
      : null;
  }
  const expected = descriptorOf(pipelineLayout, 'GPUPipelineLayout')?.bindGroupLayouts[index];
  const [given, wanted] = [entriesOf(layout), entriesOf(expected)];
  if (!given || !wanted) return null;
  const describe = (entries: LayoutEntry[], binding: number): string => {
    const entry = entries.find((each) => +each.binding === +binding);
    return entry ? `\`${describeLayoutEntry(entry)}\` for ${flagNames(entry.visibility, 'GPUShaderStage')}` : 'nothing';
  };
  const differing = [...given, ...wanted].find(({ binding }) => describe(given, binding) !== describe(wanted, binding));
  if (!differing) return null;
  const [has, needs] = [given, wanted].map((entries) => describe(entries, differing.binding));
  return {
    text: `has ${has} at binding ${differing.binding}, where the pipeline's layout has ${needs}`,
    others: [layout, expected!],
  };
}

/** A bind group whose layout is not the pipeline's. Leaving it out shows whether the pipeline has any use for it. */
export async function unfitBindGroup(experiments: Experiments): Promise<Guilt | null> {
  const { subject, failure } = experiments;
  if (subject instanceof Call) return null;
  const state = stateAt(failure.place!).inForce();
  const [pipeline] = state.filter(({ slot }) => slot === 'pipeline').flatMap(({ command }) => objectsOf(command));
  for (const { slot, index, command } of state.sort((a, b) => a.index - b.index)) {
    const [group] = objectsOf(command);
    const layout = slot === 'bind group' ? descriptorOf(group, 'GPUBindGroup')?.layout : undefined;
    const difference = layout && pipeline && layoutDifference(layout, pipeline, index);
    if (!difference || (await experiments.ask(subject.filter((each) => each !== command))).outcome !== 'other')
      continue;
    return guiltOf(
      [...link(`bind group ${index} set by`, command, group), ...[group, ...difference.others].flatMap(madeBy)],
      `${thisCall(failure.call!)} uses ${name(pipeline)}, but ${name(group!)} in group ${index} ${difference.text}`,
    );
  }
  return null;
}
