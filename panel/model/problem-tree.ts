import type { Device, Problem, Scope, Source } from '../../src/report/types';
import { DeviceOrder } from './device-order';
import type { Family } from './filter';
import { isCaught, isUncaptured, type ReportLookup } from './lookup';
import { keyOf } from './subject';
import { leaf, type TreeNode } from './tree';

/**
 * A row that groups other rows. `problems` counts the problems shown at any depth below, not those folded under a root.
 */
export type Branch = { problems: number } & (
  | { type: 'device'; device: Device | undefined; source: Source | undefined }
  | { type: 'scope'; scope: Scope }
  | { type: 'category'; name: string }
  | { type: 'debug-group'; name: string }
);

export type ProblemItem = { type: 'problem'; problem: Problem; follows: boolean; followers: number; muted: boolean };

export type Item = Branch | ProblemItem;

type Node = TreeNode<Item>;
type BranchNode = Node & { item: Branch; parent: BranchNode | null };

/** Scopes nested deeper than this, and scopes whose parents form a cycle, are listed directly under their device. */
const MAX_SCOPE_DEPTH = 64;

/** The branches for problems that no scope caught, in the order shown. */
const CATEGORIES: [name: string, takes: (problem: Problem) => boolean][] = [
  ['Uncaptured', isUncaptured],
  ['Thrown or rejected', ({ kind }) => kind === 'exception' || kind === 'rejection'],
  ['Shader messages', ({ kind }) => kind === 'compilation'],
  ['Device loss', ({ kind }) => kind === 'device-lost'],
  ['Advice', ({ kind }) => kind === 'advice'],
];
const SCOPE_NOT_KEPT = 'Caught by a scope that was not kept';

const follower = (key: string, problem: Problem, muted: boolean): Node =>
  leaf(key, { type: 'problem', problem, follows: true, followers: 0, muted });

/**
 * A root with its followers folded under it. It starts open only when the filters found a follower and not the root.
 */
export function familyNode({ root, followers, matches, muted }: Family): Node {
  return {
    key: keyOf('problem', root.id),
    item: { type: 'problem', problem: root, follows: false, followers: followers.length, muted },
    children: followers.map((problem) => follower(keyOf('problem', problem.id), problem, muted)),
    startsOpen: !matches,
  };
}

function parentScope(scope: Scope, lookup: ReportLookup): Scope | undefined {
  let ancestor = lookup.scope(scope.parent);
  for (let depth = 0; ancestor && depth < MAX_SCOPE_DEPTH; depth++) ancestor = lookup.scope(ancestor.parent);
  return ancestor ? undefined : lookup.scope(scope.parent);
}

function rank({ item }: Node): number {
  return item.type === 'category' ? CATEGORIES.findIndex(([name]) => name === item.name) + 1 : -1;
}

/**
 * Device → error scopes → debug groups → problems. With `withEmpty`, devices and scopes without problems show too.
 * While `filtering`, no device starts collapsed, since that would hide what was searched for.
 */
export function scopeTree(lookup: ReportLookup, families: Family[], withEmpty: boolean, filtering = false): Node[] {
  const devices: BranchNode[] = [];
  const branches = new Map<string, BranchNode>();

  function branch(key: string, parent: () => BranchNode | null, item: Branch): BranchNode {
    let node = branches.get(key);
    if (!node) {
      node = { key, item, children: [], startsOpen: item.type === 'device', parent: parent() };
      branches.set(key, node);
      (node.parent?.children ?? devices).push(node);
    }
    return node;
  }

  function deviceNode(id: string | null, sourceId: string): BranchNode {
    const device = lookup.device(id);
    const source = lookup.source(device?.source ?? sourceId);
    const key = device ? keyOf('device', device.id) : `no-device ${sourceId}`;
    return branch(key, () => null, { type: 'device', device, source, problems: 0 });
  }

  function scopeNode(scope: Scope): BranchNode {
    const above = (): BranchNode => {
      const parent = parentScope(scope, lookup);
      return parent ? scopeNode(parent) : deviceNode(scope.device, '');
    };
    return branch(keyOf('scope', scope.id), above, { type: 'scope', scope, problems: 0 });
  }

  const named = (type: 'category' | 'debug-group', parent: BranchNode, name: string): BranchNode =>
    branch(`${parent.key}\n${type} ${JSON.stringify(name)}`, () => parent, { type, name, problems: 0 });

  function place(node: Node, problem: Problem): void {
    const scope = lookup.scope(problem.scope);
    const category = CATEGORIES.find(([, takes]) => takes(problem))?.[0] ?? SCOPE_NOT_KEPT;
    let parent = scope ? scopeNode(scope) : named('category', deviceNode(problem.device, problem.source), category);
    for (const group of problem.debugGroups) parent = named('debug-group', parent, group);
    parent.children.push(node);
    for (let above: BranchNode | null = parent; above; above = above.parent) {
      above.item.problems++;
      above.startsOpen = true;
    }
  }

  if (withEmpty) {
    for (const device of lookup.report.devices) deviceNode(device.id, device.source);
    for (const scope of lookup.report.scopes) scopeNode(scope);
  }
  for (const family of families) {
    place(familyNode(family), family.root);
    // A scope lists all that it caught, even where the cause lies outside it.
    for (const problem of family.followers) {
      if (!isCaught(problem) || problem.scope === family.root.scope) continue;
      place(follower(`caught ${problem.id}`, problem, family.muted), problem);
    }
  }
  for (const device of devices) device.children.sort((a, b) => rank(a) - rank(b));
  const order = new DeviceOrder(lookup);
  const placeOf = ({ item }: BranchNode): [Device | undefined, string | undefined] =>
    item.type === 'device' ? [item.device, item.source?.id] : [undefined, undefined];
  for (const node of devices) if (!filtering && order.isReplaced(placeOf(node)[0])) node.startsOpen = false;
  return order.sort(devices, placeOf);
}
