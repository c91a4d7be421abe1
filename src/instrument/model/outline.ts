/**
 * Reads the passes, debug groups and counts of a command buffer straight from its flat log. An outline is plain data, so
 * keeping one keeps nothing of the page's alive.
 */
import { OVERVIEW_LIMITS, type Work, type WorkCounts } from '../../protocol/overview';
import { clip } from '../../report/clip';
import { Array } from '../platform/builtins';
import { memoize } from '../platform/per-object';
import { ARITY, RESULT, type CommandLog } from './command-log';
import { LazyTracked } from './lazy-tracked';
import type { Method } from './method';
import { cleanLabel, lookUp, Tracked } from './objects';

export interface Outline extends Omit<Work, 'depth'> {
  children: Outline[];
}

/** How many more outlines may be listed. With two numbers, a group around each draw cannot crowd out later passes. */
export interface Room {
  outsidePasses: number;
  insidePasses: number;
}

const MOST_CHILDREN_IN_PASS = 100;
const MOST_GROUPS_IN_BUNDLE = 20;

const enum Action {
  None,
  Draw,
  IndirectDraw,
  Dispatch,
  IndirectDispatch,
  Copy,
  Push,
  Pop,
  Begin,
  End,
  ExecuteBundles,
}

/** Draws go by their name, which also covers those that a browser has beyond the method table. */
function actionOf({ key, spec: { effect } }: Method): Action {
  if (effect === 'push') return Action.Push;
  if (effect === 'pop') return Action.Pop;
  if (effect === 'begin') return Action.Begin;
  if (effect === 'end') return Action.End;
  if (effect === 'reset') return Action.ExecuteBundles;
  if (/^(draw|multiDraw)/.test(key)) return key.includes('Indirect') ? Action.IndirectDraw : Action.Draw;
  if (key.startsWith('dispatch')) return key.includes('Indirect') ? Action.IndirectDispatch : Action.Dispatch;
  return /^(copy|clear|resolve)/.test(key) ? Action.Copy : Action.None;
}

const shorten = (text: string): string => clip(text, OVERVIEW_LIMITS.text);

export function emptyOutline(kind: Work['kind'], label: string): Outline {
  return {
    kind,
    label: shorten(label),
    targets: '',
    times: 1,
    passes: 0,
    draws: 0,
    dispatches: 0,
    indirectDraws: 0,
    indirectDispatches: 0,
    copies: 0,
    incomplete: false,
    refused: false,
    cut: false,
    children: [],
  };
}

export function addCounts(sum: WorkCounts, more: WorkCounts): void {
  sum.passes += more.passes;
  sum.draws += more.draws;
  sum.dispatches += more.dispatches;
  sum.indirectDraws += more.indirectDraws;
  sum.indirectDispatches += more.indirectDispatches;
  sum.copies += more.copies;
  sum.incomplete ||= more.incomplete;
}

/** The log of a failed encoder may hold what we know of an object in place of the object. */
const trackedOf = (value: unknown): Tracked | undefined => (value instanceof Tracked ? value : lookUp(value));

/** An attachment is a view or a texture. */
function nameAttachment(value: unknown): string {
  const given = trackedOf(value);
  if (!given) return '';
  const texture = given.type === 'GPUTextureView' ? given.created?.target : given;
  if (texture?.fromCanvas) return 'canvas';
  const label = texture?.label || given.label;
  return label ? `"${label}"` : 'a texture';
}

function targetsOf(descriptor: Partial<GPURenderPassDescriptor> | null | undefined): string {
  const colours = descriptor?.colorAttachments;
  const views: unknown[] = [];
  if (Array.isArray(colours)) {
    for (const colour of colours) views.push(colour?.resolveTarget ?? colour?.view);
  }
  const names = views.map(nameAttachment).filter((name) => name !== '');
  const depth = nameAttachment(descriptor?.depthStencilAttachment?.view);
  if (depth) names.push(depth.startsWith('"') ? depth : 'a depth texture');
  return shorten(names.join(', '));
}

const isPass = ({ kind }: Outline): boolean => kind === 'render' || kind === 'compute';

const isSameLeaf = (a: Outline, b: Outline): boolean =>
  a.label === b.label &&
  a.kind === b.kind &&
  a.draws === b.draws &&
  a.dispatches === b.dispatches &&
  a.indirectDraws === b.indirectDraws &&
  a.indirectDispatches === b.indirectDispatches &&
  a.incomplete === b.incomplete &&
  a.children.length + b.children.length === 0 &&
  !a.cut &&
  !b.cut;

/** The outlines that are open at one point of a log. It also copes with the unbalanced logs that the browser refuses. */
class Nesting {
  top: Outline;
  private readonly outer: Outline[] = [];
  private inPass: boolean;

  constructor(
    root: Outline,
    private readonly room: Room,
  ) {
    this.top = root;
    this.inPass = root.kind === 'bundle';
  }

  open(outline: Outline): void {
    this.list(outline, 1);
    this.outer.push(this.top);
    this.top = outline;
    this.inPass ||= isPass(outline);
  }

  /** For an outline that is whole already, and has `size` rows. */
  add(outline: Outline, size: number): void {
    this.list(outline, size);
    addCounts(this.top, outline);
    this.foldIntoPrevious(outline);
  }

  closeGroup(): void {
    if (this.top.kind === 'group') this.close();
  }

  closePass(): void {
    while (this.inPass && this.outer.length > 0) this.close();
  }

  closeAll(): void {
    while (this.outer.length > 0) this.close();
  }

  private close(): void {
    const closed = this.top;
    addCounts((this.top = this.outer.pop()!), closed);
    if (isPass(closed)) this.inPass = false;
    else this.foldIntoPrevious(closed);
  }

  /** A pass may have the same debug group around each of thousands of draws, which then take no more room than one. */
  private foldIntoPrevious(last: Outline): void {
    const { children, cut } = this.top;
    const previous = children.at(-2);
    if (!this.inPass || cut || !previous || !isSameLeaf(previous, last)) return;
    previous.times++;
    children.pop();
    this.room.insidePasses++;
  }

  private list(outline: Outline, size: number): void {
    const { top, room, inPass } = this;
    const pool = inPass ? 'insidePasses' : 'outsidePasses';
    const isCrowded = inPass && top.children.length >= MOST_CHILDREN_IN_PASS;
    if (top.cut || room[pool] < size || isCrowded || this.outer.length >= OVERVIEW_LIMITS.depth) {
      top.cut = true;
    } else {
      room[pool] -= size;
      top.children.push(outline);
    }
  }
}

export class Outliner {
  /** By method id. */
  private readonly actions: Action[] = [];

  /** A bundle's commands never change, and reading them again for each use would cost more than executing it does. */
  private readonly ofBundleLog = memoize((log: CommandLog) => {
    const room = { outsidePasses: 0, insidePasses: MOST_GROUPS_IN_BUNDLE };
    const outline = this.read(log, emptyOutline('bundle', ''), room);
    return { outline, size: 1 + MOST_GROUPS_IN_BUNDLE - room.insidePasses };
  });

  /** For a command buffer that is being submitted. A second submit may find its log released. */
  ofCommandBuffer({ label, log, events }: Tracked, room: Room): Outline {
    return this.read(events ? null : log, emptyOutline('commands', label || (log?.encoder.label ?? '')), room);
  }

  private read(log: CommandLog | null, root: Outline, room: Room): Outline {
    if (!log || log.gap) return { ...root, incomplete: true };
    const { actions } = this;
    const { data, length, methods } = log;
    while (actions.length < methods.length) actions.push(actionOf(methods[actions.length]!));
    const nesting = new Nesting(root, room);
    let pass: Tracked | LazyTracked | undefined;
    for (let at = 0; at < length;) {
      const code = data[at] as number;
      if (code < 0) {
        if (code === RESULT) pass = data[at + 1] as Tracked | LazyTracked;
        at += 2;
        continue;
      }
      const count = code % ARITY;
      const id = (code - count) / ARITY;
      const action = actions[id]!;
      if (action !== Action.None) {
        const first = count > 0 ? data[at + 1] : undefined;
        if (action === Action.Begin) this.beginPass(nesting, methods[id]!, pass, first);
        else this.apply(nesting, action, first);
        pass = undefined;
      }
      at += 1 + count;
    }
    nesting.closeAll();
    return root;
  }

  private beginPass(nesting: Nesting, method: Method, pass: Tracked | LazyTracked | undefined, first: unknown): void {
    const label = pass instanceof LazyTracked ? pass.currentLabel : (pass?.label ?? '');
    const outline = emptyOutline(method.spec.creates === 'GPURenderPassEncoder' ? 'render' : 'compute', label);
    outline.passes = 1;
    if (outline.kind === 'render') outline.targets = targetsOf(first as GPURenderPassDescriptor);
    nesting.closePass();
    nesting.open(outline);
  }

  private apply(nesting: Nesting, action: Action, first: unknown): void {
    const { top } = nesting;
    if (action === Action.IndirectDraw) top.indirectDraws++;
    if (action === Action.IndirectDispatch) top.indirectDispatches++;
    if (action === Action.Draw || action === Action.IndirectDraw) top.draws++;
    else if (action === Action.Dispatch || action === Action.IndirectDispatch) top.dispatches++;
    else if (action === Action.Copy) top.copies++;
    else if (action === Action.Push) nesting.open(emptyOutline('group', cleanLabel(first)));
    else if (action === Action.Pop) nesting.closeGroup();
    else if (action === Action.End) nesting.closePass();
    else if (Array.isArray(first)) for (const bundle of first) this.addBundle(nesting, trackedOf(bundle));
    else top.incomplete = true;
  }

  private addBundle(nesting: Nesting, bundle: Tracked | undefined): void {
    const log = bundle?.log;
    const label = bundle?.label || (log?.encoder.label ?? '');
    if (!log) return nesting.add({ ...emptyOutline('bundle', label), incomplete: true }, 1);
    const { outline, size } = this.ofBundleLog(log);
    nesting.add({ ...outline, label: shorten(label) }, size);
  }
}
