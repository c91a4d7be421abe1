/** Folds any number of live resources into the bounded lists of the overview. */
import {
  OVERVIEW_LIMITS,
  type Amount,
  type Overview,
  type ResourceGroup,
  type ResourceList,
} from '../../../protocol/overview';
import { clip } from '../../../report/clip';
import { cached } from '../../../report/collections';
import { LIMITS } from '../../../report/limits';
import type { Location } from '../../../report/types';
import { bytesOf } from '../../model/live-resources';
import type { Tracked } from '../../model/objects';
import { Map, Math, Number, stringify } from '../../platform/builtins';
import { memoize } from '../../platform/per-object';
import type { Stack } from '../../platform/trace';
import { flagNames } from '../../spec/flags';
import { extentOf } from '../../spec/sizes';
import type { DeviceEntries } from './device-entries';

/** Characters of all the places in one overview. */
const MOST_PLACE_TEXT = 1_000_000;
/** The part of a list that is for labels. The rest is for the lines of those whose labels it leaves out. */
const SHARE_OF_LABELS = 0.8;

interface Group extends Omit<ResourceGroup, 'stack'> {
  stack: Stack | undefined;
}

function shapeOf(resource: Tracked): string {
  const { usage, size, format, mipLevelCount = 1, sampleCount = 1 } = resource.descriptor<GPUTextureDescriptor>();
  if (resource.type === 'GPUBuffer') return typeof usage === 'number' ? flagNames(usage, 'GPUBufferUsage') : '';
  const [width, height, depth] = extentOf(size);
  if (typeof format !== 'string' || !(width * height * depth > 0)) return '';
  return [
    `${width}×${height}${depth > 1 ? `×${depth}` : ''} ${format}`,
    ...(mipLevelCount >= 2 ? [`${Math.trunc(mipLevelCount)} mips`] : []),
    ...(sampleCount >= 2 ? [`${Math.trunc(sampleCount)} samples`] : []),
  ].join(', ');
}

/** What never changes about a resource. The panel asks again and again. */
const factsOf = memoize((resource: Tracked) => ({
  bytes: bytesOf(resource),
  shape: clip(shapeOf(resource), OVERVIEW_LIMITS.text),
}));

function addAmount(sum: Amount, more: Amount): void {
  sum.count += more.count;
  sum.bytes = Math.min(Number.MAX_SAFE_INTEGER, sum.bytes + more.bytes);
  sum.unsized += more.unsized;
}

/** Merges those with the same label and stack, and puts the largest first. */
function fold(groups: Group[]): Group[] {
  const folded = new Map<string, Group>();
  // Not by `Stack.key`, which leaves out the callers that await. Under an engine, one of those may be the user's line.
  const numbers = new Map<Stack | undefined, number>();
  for (const group of groups) {
    const key = `${cached(numbers, group.stack, () => numbers.size)} ${group.label}`;
    const known = folded.get(key);
    if (known) addAmount(known, group);
    else folded.set(key, group);
    if (known && known.shape !== group.shape) known.shape = '';
  }
  return [...folded.values()].sort((a, b) => b.bytes - a.bytes);
}

function groupOf(resource: Tracked): Group {
  const { bytes, shape } = factsOf(resource);
  const stack = resource.created?.trace?.format();
  return { label: resource.label, shape, stack, count: 1, bytes: bytes ?? 0, unsized: bytes === null ? 1 : 0 };
}

function withinRoom(groups: Group[], room: number): Group[] {
  if (groups.length <= room) return groups;
  const labelled = Math.floor(room * SHARE_OF_LABELS);
  const byLine = fold(groups.slice(labelled).map((group) => ({ ...group, label: null })));
  return [...groups.slice(0, labelled), ...byLine.slice(0, room - labelled)];
}

/** The stacks of an engine's resources differ in a few entries, so each entry is sent once. */
class Places {
  readonly all: Location[] = [];
  private readonly indexes = new Map<string, number>();
  private textLeft = MOST_PLACE_TEXT;

  /** Empty once there is no more room, since a part of a stack would lead to the wrong line. */
  readonly indexesOf = memoize((stack: Stack): number[] => {
    const indexes = stack.frames.map((place) => this.indexOf(place));
    return indexes.includes(-1) ? [] : indexes;
  });

  private indexOf({ url, line, column, async }: Location): number {
    const place = { url: url.slice(0, LIMITS.url), line, column, ...(async && { async }) };
    const key = stringify(place);
    return cached(this.indexes, key, () =>
      this.all.length < OVERVIEW_LIMITS.places && (this.textLeft -= key.length) >= 0 ? this.all.push(place) - 1 : -1,
    );
  }
}

export function listResources(resources: Tracked[], devices: DeviceEntries): Pick<Overview, 'resources' | 'places'> {
  const byList = new Map<string, { list: ResourceList; groups: Group[] }>();
  for (const resource of resources) {
    const type = resource.type === 'GPUBuffer' ? 'buffer' : 'texture';
    const device = devices.idOf(resource.device);
    const { list, groups } = cached(byList, `${device} ${type}`, () => ({
      list: { type, device, count: 0, bytes: 0, unsized: 0, groups: [] } satisfies ResourceList,
      groups: [],
    }));
    const group = groupOf(resource);
    addAmount(list, group);
    groups.push(group);
  }
  const room = Math.min(OVERVIEW_LIMITS.groupsInList, Math.floor(OVERVIEW_LIMITS.groups / byList.size));
  const places = new Places();
  const describe = (group: Group): ResourceGroup => ({
    ...group,
    stack: group.stack ? places.indexesOf(group.stack) : [],
  });
  // In an order that does not change as resources come and go.
  const lists = [...byList]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { list, groups }]) => ({
      ...list,
      groups: withinRoom(fold(groups), room).map(describe),
    }));
  return { resources: lists, places: places.all };
}
