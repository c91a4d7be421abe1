/** The bindings that a stage uses, against the pipeline's explicit layout. */
import { briefName } from '../../report/names';
import type { GpuObject } from '../../report/types';
import type { Binding } from '../wgsl/module';
import { listOf, sideOf, type Mismatch } from './mismatch';
import { descriptorOf, NotRecorded, type BoundStage, type Field } from './recorded';
import { tooSmall } from './sizes';

const KINDS = ['buffer', 'sampler', 'texture', 'storageTexture', 'externalTexture'] as const;

export const show = ({ group, binding, declared }: Binding): string =>
  `\`@group(${group}) @binding(${binding}) ${declared}\``;

/** What the layout's entry has, and what the declaration needs in its place. */
type Difference = [has: string, needs: string];

function differenceOf({ resource }: Binding, entry: Field): Difference | undefined {
  const kind = KINDS.find((each) => entry.get(each).exists);
  if (kind !== resource.kind) return [`${kind}: {…}`, `${resource.kind}: {…}`];
  const check = (member: string, fallback: string, ...fitting: string[]): Difference | undefined => {
    const value = entry.get(kind).get(member).text(fallback);
    return fitting.includes(value) ? undefined : [`${member}: '${value}'`, `'${fitting[0]}'`];
  };
  if (resource.kind === 'buffer') return check('type', 'uniform', resource.type);
  if (resource.kind === 'sampler')
    return check('type', 'filtering', ...(resource.comparison ? ['comparison'] : ['filtering', 'non-filtering']));
  if (resource.kind === 'storageTexture') {
    const { format, access, viewDimension } = resource;
    return (
      check('format', '', format) ??
      check('access', 'write-only', access, ...(access === 'write-only' ? ['read-write'] : [])) ??
      check('viewDimension', '2d', viewDimension)
    );
  }
  if (resource.kind !== 'texture') return undefined;
  const { texels, viewDimension, multisampled } = resource;
  if (Boolean(entry.get(kind).get('multisampled').value) !== multisampled)
    return [`multisampled: ${!multisampled}`, `${multisampled}`];
  return (
    check('viewDimension', '2d', viewDimension) ??
    check('sampleType', 'float', texels, ...(texels === 'float' ? ['unfilterable-float'] : []))
  );
}

interface Slot {
  layout: GpuObject | undefined;
  entries: Field[];
  entry: Field | undefined;
}

function slotOf({ group, binding }: Binding, pipelineLayout: Field): Slot {
  const layout = pipelineLayout.get('bindGroupLayouts').items[group]?.object;
  // A layout that another pipeline has made has no descriptor of its own.
  if (layout?.parent !== undefined) throw new NotRecorded();
  const entries = layout ? descriptorOf(layout, pipelineLayout.evidence).get('entries').items : [];
  return { layout, entries, entry: entries.find((each) => each.get('binding').number() === binding) };
}

export function* layoutMismatches(stage: BoundStage, pipelineLayout: GpuObject): Generator<Mismatch> {
  const { entryPoint, name } = stage;
  const described = descriptorOf(pipelineLayout, stage.state.evidence);
  for (const binding of entryPoint.bindings) {
    const { layout, entries, entry } = slotOf(binding, described);
    const sides = [...sideOf(layout ?? pipelineLayout), stage.declares('binding declared in', binding)];
    const mismatch = (but: string): Mismatch => ({
      explanation: `The ${name} stage uses ${show(binding)}, but ${but}.`,
      sides,
      clues: [binding.group, binding.binding],
    });
    if (!layout) yield mismatch(`${briefName(pipelineLayout)} has no group ${binding.group}`);
    else if (!entry)
      yield mismatch(
        `the bindings of ${briefName(layout)} are ${listOf(entries.map((each) => each.get('binding').number()))}`,
      );
    if (!entry) continue;

    const its = `its entry in ${briefName(layout)}`;
    const { flags } = entry.get('visibility');
    const difference = differenceOf(binding, entry);
    if (!flags.includes(name.toUpperCase()))
      yield mismatch(`${its} has the visibility ${flags.join(' | ') || 0}, without ${name.toUpperCase()}`);
    if (difference) yield mismatch(`${its} has \`${difference[0]}\`, where it needs \`${difference[1]}\``);
    const least = entry.get('buffer').get('minBindingSize').number(0);
    if (!difference && least > 0)
      yield* tooSmall(
        stage,
        binding,
        least,
        `binding ${binding.binding} of ${briefName(layout)} has a minBindingSize of ${least}`,
        layout,
      );
  }

  for (const { texture, sampler } of entryPoint.sampled) {
    const [textureSlot, samplerSlot] = [slotOf(texture, described), slotOf(sampler, described)];
    const sampleType = textureSlot.entry?.get('texture').get('sampleType').text('float') ?? 'float';
    const options = samplerSlot.entry?.get('sampler');
    if (sampleType === 'float' || !options?.exists || options.get('type').text('filtering') !== 'filtering') continue;
    yield {
      explanation: `The ${name} stage samples ${show(texture)}, which has \`sampleType: '${sampleType}'\` in its layout, with ${show(sampler)}, which has \`type: 'filtering'\` and needs \`'non-filtering'\` for that.`,
      sides: [
        ...sideOf(samplerSlot.layout),
        stage.declares('sampler declared in', sampler),
        stage.declares('texture declared in', texture),
      ],
      clues: [texture.binding, sampler.binding],
    };
  }
}
