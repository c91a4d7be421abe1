/** What the commands of a submit read and write, which decides when a draw can be probed with the data that it really had. */
import type { Command } from '../../model/command';
import { Tracked } from '../../model/objects';
import { DataSlice } from '../../model/snapshot';
import { Array, Map } from '../../platform/builtins';
import { stageOf } from '../../shaders/wgsl';
import { ASPECTS, factsOf, isWritable, type Binding } from './pipeline-facts';
import { bytesOf, numberOf, overlap, regionOf, trackedOf, whole, type Region } from './regions';
import type { Dispatch, Draw, RenderPass, Work } from './work';

interface Entry {
  binding: number;
  resource: Tracked | { buffer: Tracked; offset?: number; size?: number };
}

/** Null stands for a region that is not known, since its bind group or view is older than the recording. */
type Regions = (Region | null)[];

function entriesOf({ args }: Command): Entry[] | undefined {
  return trackedOf(args[1])?.descriptor<{ entries: Entry[] }>().entries;
}

function regionAt({ resource }: Entry, { args: [, , offsets] }: Command): Region | null {
  if (resource instanceof Tracked) return regionOf(resource);
  const isMoved = offsets instanceof DataSlice || (Array.isArray(offsets) && offsets.length > 0);
  return isMoved ? whole(resource.buffer) : bytesOf(resource.buffer, resource.offset, resource.size);
}

/** What is bound to these variables of a shader. */
export function boundTo({ groups }: Dispatch, bindings: Binding[]): Regions {
  return bindings.flatMap(({ group, binding, resource }) => {
    const command = groups[group];
    if (!command || resource.kind === 'sampler') return [];
    const entry = entriesOf(command)?.find((each) => numberOf(each.binding) === binding);
    return entry ? [regionAt(entry, command)] : [null];
  });
}

/** The vertex, index and indirect buffers of a draw. */
export function buffersOf({ vertexBuffers, indexBuffer, command }: Draw): Region[] {
  const { key } = command.method;
  const uses = vertexBuffers.map((bound) => bound?.args.slice(1));
  if (indexBuffer && key.includes('Indexed')) uses.push([indexBuffer.args[0], ...indexBuffer.args.slice(2)]);
  if (key.endsWith('Indirect')) uses.push([command.args[0], command.args[1], key.includes('Indexed') ? 20 : 16]);
  return uses.flatMap((use) => {
    const buffer = trackedOf(use?.[0]);
    return buffer ? [bytesOf(buffer, use![1], use![2])] : [];
  });
}

/** Where the shader is not known, anything that is bound may be written. */
export function storageWrittenBy(dispatch: Dispatch, stageName: 'compute' | 'fragment'): Regions {
  const stage = dispatch.pipeline && stageOf(dispatch.pipeline, stageName);
  if (stage !== null) return boundTo(dispatch, stage?.entryPoint.bindings.filter(isWritable) ?? []);
  return dispatch.groups.flatMap((command) =>
    command ? (entriesOf(command)?.map((entry) => regionAt(entry, command)) ?? [null]) : [],
  );
}

/** The resource that a copy's argument names, which is itself or its `texture` or `buffer`. */
function resourceIn(argument: unknown): Tracked | undefined {
  const { texture, buffer } = (argument ?? {}) as Record<string, unknown>;
  return trackedOf(argument) ?? trackedOf(texture ?? buffer);
}

export const sourceOf = ({ method, args }: Command): Tracked | undefined =>
  method.key.startsWith('copy') ? resourceIn(args[0]) : undefined;

export function destinationOf({ method: { key }, args }: Command): Region | null {
  const hasOffsets = key === 'copyBufferToBuffer' && args.length > 3;
  const at = key === 'clearBuffer' ? 0 : key === 'resolveQuerySet' ? 3 : hasOffsets ? 2 : 1;
  const resource = resourceIn(args[at]);
  if (!resource) return null;
  if (hasOffsets || key === 'clearBuffer') return bytesOf(resource, args[at + 1], args[at + 2]);
  if (resource.type !== 'GPUTexture') return whole(resource);
  const level = numberOf((args[at] as GPUTexelCopyTextureInfo).mipLevel);
  return { ...whole(resource), range: [level, level + 1] };
}

function changesDepthStencil({ depthStencil, draws, unknownDraws }: RenderPass): boolean {
  const { given } = depthStencil!;
  return ASPECTS.some((aspect) => {
    if (given[`${aspect}LoadOp`] === undefined) return false;
    const isReplaced = given[`${aspect}LoadOp`] === 'clear' || given[`${aspect}StoreOp`] === 'discard';
    const mayWrite = ({ pipeline }: Draw): boolean => (pipeline && factsOf(pipeline)?.writes[aspect]) !== false;
    return isReplaced || unknownDraws.length > 0 || draws.some(mayWrite);
  });
}

function attachmentsWrittenBy(pass: RenderPass): Regions {
  const { colours, depthStencil, surface } = pass;
  const written: Regions = colours.flatMap((each) => (each ? [each.target, each.resolveTarget ?? each.target] : []));
  if (depthStencil && changesDepthStencil(pass)) written.push(depthStencil.target);
  return surface ? written : [...written, null];
}

function writtenBy(work: Work): Regions {
  if (work.kind === 'unknown') return [null];
  if (work.kind === 'transfer') return [destinationOf(work.command)];
  if (work.kind === 'compute') return work.dispatches.flatMap((each) => storageWrittenBy(each, 'compute'));
  const stored = work.draws.flatMap((draw) => storageWrittenBy(draw, 'fragment'));
  return [...attachmentsWrittenBy(work), ...stored, ...work.unknownDraws.map(() => null)];
}

/** A probe runs either just before the page's submit or just after it. */
export type Timing = 'before' | 'after';

/** The usages without which no command can write to a buffer: COPY_DST, STORAGE and QUERY_RESOLVE. */
const WRITABLE_BUFFER = 0x8 | 0x80 | 0x200;

/** All the writes of one submit, by the position of their pass or copy. */
export class Writes {
  private readonly byResource = new Map<Tracked, { region: Region; at: number }[]>();
  /** The first and the last position of any write, and of those to something that is not known. */
  private readonly any = { first: Infinity, last: -1 };
  private readonly unknown = { first: Infinity, last: -1 };

  constructor(work: Work[]) {
    for (const [at, each] of work.entries()) {
      for (const region of writtenBy(each)) {
        for (const span of region ? [this.any] : [this.any, this.unknown]) {
          if (at < span.first) span.first = at;
          span.last = at;
        }
        if (!region) continue;
        const { resource } = region;
        const known = this.byResource.get(resource) ?? this.byResource.set(resource, []).get(resource)!;
        const latest = known.at(-1);
        // The thousands of draws of a pass may all write the same buffer.
        if (latest?.at !== at) known.push({ region, at });
        else if (latest.region !== region) latest.region = whole(resource);
      }
    }
  }

  /**
   * Whether a probe at `timing` would find other contents in these regions than the pass at `position` begins with. A pass
   * cannot read what it writes, except its own depth and stencil.
   */
  differ(regions: Regions, position: number, timing: Timing, ownWritesCount = false): boolean {
    const counts = (at: number): boolean =>
      timing === 'before' ? at < position : at >= position + (ownWritesCount ? 0 : 1);
    const anyCounts = ({ first, last }: Writes['any']): boolean => last >= 0 && (counts(first) || counts(last));
    return regions.some((region) => {
      if (!region) return anyCounts(this.any);
      const { resource } = region;
      const { usage = WRITABLE_BUFFER } = resource.descriptor<GPUBufferDescriptor>();
      if (anyCounts(this.unknown) && (resource.type !== 'GPUBuffer' || usage & WRITABLE_BUFFER)) return true;
      return this.byResource.get(resource)?.some((write) => counts(write.at) && overlap(write.region, region));
    });
  }
}
