import type { Sampling } from '../../analysis/wgsl/module';
import { entriesOf } from '../contents/bind-groups';
import { nameOf } from '../contents/names';
import type { TextureUse } from '../contents/uses';
import { descriptorOf } from '../model/descriptors';
import { guiltyLink } from '../model/failure';
import type { Tracked } from '../model/objects';
import { Math, Set } from '../platform/builtins';
import type { Rule } from './engine/rule';

const levelsOf = (texture: Tracked): number => texture.descriptor<GPUTextureDescriptor>().mipLevelCount ?? 1;

const isFilled = ({ filled }: Tracked, level: number): boolean => (filled & (1 << level)) !== 0;

function samplerOf({ work }: TextureUse, { sampler: { group, binding } }: Sampling): GPUSamplerDescriptor | undefined {
  const bound = work!.bindGroups.get(group);
  return descriptorOf(bound && entriesOf(bound.object)?.get(binding)?.object, 'GPUSampler');
}

/** The texture's levels that one call in the shader can reach, within the view and the sampler's clamps. */
function reachOf(use: TextureUse, sampling: Sampling): number[] {
  const [{ part }, { level }] = [use, sampling];
  const sampler = samplerOf(use, sampling);
  if (!sampler || level === 'unknown') return [];
  const [base, end] = [part.levels[0], Math.min(part.levels[1], levelsOf(part.texture))];
  const clamp = (lod: number): number =>
    Math.min(Math.max(lod, sampler.lodMinClamp!), sampler.lodMaxClamp!, end - base - 1);
  const [least, most] = level === 'implicit' ? [clamp(0), clamp(Infinity)] : [clamp(level), clamp(level)];
  const blends = sampler.mipmapFilter === 'linear';
  const levels: number[] = [];
  for (
    let at = blends ? Math.floor(least) : Math.round(least);
    at <= (blends ? Math.ceil(most) : Math.ceil(most - 0.5));
    at++
  )
    levels.push(base + at);
  return levels;
}

function listOf(levels: number[]): string {
  const [first, last] = [levels[0]!, levels.at(-1)!];
  if (levels.length === 1) return `level ${first}`;
  return `levels ${levels.length > 2 && last - first === levels.length - 1 ? `${first} to ${last}` : levels.join(', ')}`;
}

export const rule: Rule = {
  meta: {
    id: 'mips-never-filled',
    finds: 'A texture whose first level is filled, and whose other levels can be sampled although nothing fills them',
    locatedAt: 'The draw or dispatch',
  },
  create(context) {
    const seenInFrame = new Set<object>();
    return {
      onTextureUse(use) {
        const { call, slot, part } = use;
        const { texture } = part;
        // A texture with no level filled at all is a placeholder, or is still loading.
        if (!slot || texture.filled === 0 || texture.filled === 2 ** levelsOf(texture) - 1 || seenInFrame.has(part))
          return;
        if (!isFilled(texture, 0) || !context.wasAlwaysRecorded(texture)) return;
        const samplings = slot.stages
          .flatMap(({ entryPoint }) => entryPoint.sampled)
          .filter((each) => each.texture === slot.binding);
        const reached = new Set(samplings.flatMap((sampling) => reachOf(use, sampling)));
        const empty = [...reached].filter((level) => !isFilled(texture, level)).sort((a, b) => a - b);
        if (empty.length === 0) return;
        seenInFrame.add(part);
        const when = samplings.some(({ level }) => level === 'implicit') ? ' where it appears small' : '';
        const blends = samplings.some((sampling) => samplerOf(use, sampling)?.mipmapFilter === 'linear');
        // A page that does not blend levels, or has filled some, may know that it never gets to the others.
        const isSure = !when || (blends && !isFilled(texture, 1));
        context.report({
          call,
          message: `This samples ${nameOf(texture)}, and nothing has filled its mip ${listOf(empty)}. It comes out as transparent black${when}.`,
          onceCured: `For some time this sampled ${nameOf(texture)} before its mip levels were filled.`,
          severity: isSure ? 'warning' : 'info',
          fix: 'Fill every level, since WebGPU generates none. Or create the texture with a mipLevelCount of 1.',
          topic: slot.binding.name,
          links: guiltyLink('created by', texture.created, texture),
          declarations: [{ role: 'declared as', module: slot.stages[0]!.module, span: slot.binding }],
          unless: () => empty.some((level) => isFilled(texture, level)) || !context.wasAlwaysRecorded(texture),
        });
      },
      onFrame: () => seenInFrame.clear(),
    };
  },
};
