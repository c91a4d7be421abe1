/**
 * A submit's commands in the form that examining needs: each draw with the real objects that are bound, so that it can
 * be encoded again by itself.
 */
import type { Call } from '../../model/call';
import type { Command, CommandPlace } from '../../model/command';
import type { CommandLog } from '../../model/command-log';
import { heldBy } from '../../model/holdings';
import { lookUp, Tracked } from '../../model/objects';
import { Array, Map } from '../../platform/builtins';
import { isObject } from '../../platform/realm';
import { attachmentOf, numberOf, trackedOf, type Attachment } from './regions';

/** The commands that set what a draw or a dispatch uses. The lists are never changed, so draws share them. */
export interface BoundState {
  pipeline?: Tracked;
  groups: readonly (Command | undefined)[];
  vertexBuffers: readonly (Command | undefined)[];
  indexBuffer?: Command;
  immediates: readonly Command[];
}

/** The commands that set what a bundle takes over from its pass. */
interface PassState {
  setViewport?: Command;
  setScissorRect?: Command;
  setBlendConstant?: Command;
  setStencilReference?: Command;
  /** One of the page's occlusion queries is open. */
  inQuery: boolean;
}

export interface Dispatch extends BoundState {
  command: Command;
}

export interface Draw extends Dispatch, PassState {
  place: CommandPlace;
  pass: RenderPass;
  /** For a draw in a bundle: the executeBundles that ran it. */
  executedAt?: CommandPlace;
}

export interface ColourAttachment {
  target: Attachment;
  resolveTarget: Attachment | null;
  given: GPURenderPassColorAttachment;
}

export interface RenderPass {
  kind: 'render';
  command: Command;
  place: CommandPlace;
  submit: Call;
  colours: (ColourAttachment | null)[];
  depthStencil: { target: Attachment; given: GPURenderPassDepthStencilAttachment } | null;
  /** One of its attachments, which all have the same size. Null if any of them is older than the recording. */
  surface: Attachment | null;
  draws: Draw[];
  /** The executeBundles of each bundle whose commands are not known, and the draws of a kind that is new to us. */
  unknownDraws: Command[];
}

export type Work =
  | RenderPass
  | { kind: 'compute'; command: Command; dispatches: Dispatch[] }
  /** A copy, a clearBuffer or a resolveQuerySet. */
  | { kind: 'transfer'; command: Command }
  /** A command buffer whose commands are not known. */
  | { kind: 'unknown' };

const NOTHING_BOUND: BoundState = { groups: [], vertexBuffers: [], immediates: [] };
const PASS_STATE = ['setViewport', 'setScissorRect', 'setBlendConstant', 'setStencilReference'];
/** No device has this many bind groups or vertex buffers. */
const MOST_SLOTS = 64;

function withSlot(slots: readonly (Command | undefined)[], command: Command): (Command | undefined)[] {
  const next = [...slots];
  const index = numberOf(command.args[0]) >>> 0;
  if (index < MOST_SLOTS) next[index] = command.args[1] ? command : undefined;
  return next;
}

function bind(state: BoundState, command: Command): BoundState {
  const { sets } = command.method.spec;
  if (sets === 'pipeline') return { ...state, pipeline: trackedOf(command.args[0]) };
  if (sets === 'bind group') return { ...state, groups: withSlot(state.groups, command) };
  if (sets === 'vertex buffer') return { ...state, vertexBuffers: withSlot(state.vertexBuffers, command) };
  if (sets === 'index buffer') return { ...state, indexBuffer: command };
  if (sets !== 'immediates') return state;
  // A frame may set the same range before each of its draws, and only the last of those counts.
  const rangeOf = ({ args }: Command): string =>
    `${numberOf(args[0])} ${(args[1] as { values?: ArrayBufferView }).values?.byteLength}`;
  return { ...state, immediates: [...state.immediates.filter((each) => rangeOf(each) !== rangeOf(command)), command] };
}

function beginRenderPass(command: Command, place: CommandPlace, submit: Call): RenderPass {
  const { colorAttachments, depthStencilAttachment } = (command.args[0] ?? {}) as Partial<GPURenderPassDescriptor>;
  let isKnown = true;
  const read = (view: unknown): Attachment | null => {
    const attachment = view ? attachmentOf(view) : null;
    if (view && !attachment) isKnown = false;
    return attachment;
  };
  const colours = Array.from(colorAttachments ?? [], (given) => {
    const target = read(given?.view);
    return given && target ? { target, resolveTarget: read(given.resolveTarget), given } : null;
  });
  const depth = read(depthStencilAttachment?.view);
  const depthStencil = depth && { target: depth, given: depthStencilAttachment! };
  const surface = isKnown ? (depth ?? colours.find((colour) => colour !== null)?.target ?? null) : null;
  return { kind: 'render', command, place, submit, colours, depthStencil, surface, draws: [], unknownDraws: [] };
}

/** A bundle's log has let go of the real objects, so they are taken from what the bundle holds. */
function addBundle(pass: RenderPass, bundle: unknown, outer: PassState, executedAt: CommandPlace): void {
  const log = lookUp(bundle)?.log;
  if (!isObject(bundle) || !log || log.gap) return void pass.unknownDraws.push(executedAt.commands[executedAt.index]!);
  const reals = new Map((heldBy(bundle) ?? []).map((real) => [lookUp(real), real]));
  const toReal = (value: unknown): unknown =>
    value instanceof Tracked ? (reals.get(value) ?? value.ref?.deref() ?? value) : value;
  const commands = log.commands();
  let state = NOTHING_BOUND;
  for (const [index, logged] of commands.entries()) {
    const command = { ...logged, args: logged.args.map(toReal) };
    if (!command.method.spec.reads) state = bind(state, command);
    else
      pass.draws.push({
        ...state,
        ...outer,
        command,
        pass,
        place: { encoder: log.encoder, commands, index },
        executedAt,
      });
  }
}

function readLog(log: CommandLog, submit: Call, work: Work[]): void {
  const { encoder } = log;
  const commands = log.commands();
  let state = NOTHING_BOUND;
  let outer: PassState = { inQuery: false };
  for (const [index, command] of commands.entries()) {
    const { key, spec } = command.method;
    const pass = work.at(-1);
    const place = (): CommandPlace => ({ encoder, commands, index });
    if (command.result) {
      const isRender = command.result.type === 'GPURenderPassEncoder';
      work.push(isRender ? beginRenderPass(command, place(), submit) : { kind: 'compute', command, dispatches: [] });
      state = NOTHING_BOUND;
      outer = { inQuery: false };
    } else if (command.target === encoder) {
      if (/^(copy|clear|resolve)/.test(key)) work.push({ kind: 'transfer', command });
    } else if (spec.sets) {
      state = bind(state, command);
    } else if (pass?.kind === 'compute') {
      if (spec.reads) pass.dispatches.push({ ...state, command });
    } else if (pass?.kind !== 'render') {
      continue;
    } else if (spec.reads) {
      pass.draws.push({ ...state, ...outer, command, pass, place: place() });
    } else if (spec.effect === 'reset') {
      for (const bundle of command.args[0] as unknown[]) addBundle(pass, bundle, outer, place());
      state = NOTHING_BOUND;
    } else if (spec.effect === 'open-query' || spec.effect === 'close-query') {
      outer = { ...outer, inQuery: spec.effect === 'open-query' };
    } else if (PASS_STATE.includes(key)) {
      outer = { ...outer, [key]: command };
    } else if (/draw/i.test(key)) {
      pass.unknownDraws.push(command);
    }
  }
}

/** The work of a submit that is under way. The browser has yet to say whether it is valid. */
export function readWork(submit: Call): Work[] {
  const work: Work[] = [];
  for (const { log } of submit.args[0] as Tracked[]) {
    if (log && !log.gap) readLog(log, submit, work);
    else work.push({ kind: 'unknown' });
  }
  return work;
}

export const renderPassesOf = (work: Work[]): RenderPass[] => work.filter((each) => each.kind === 'render');

/** A bundle or a command buffer whose commands are not known counts as one draw. */
export function countDraws(work: Work[]): number {
  const inPasses = renderPassesOf(work).reduce((sum, pass) => sum + pass.draws.length + pass.unknownDraws.length, 0);
  return inPasses + work.filter(({ kind }) => kind === 'unknown').length;
}
