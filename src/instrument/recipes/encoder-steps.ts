/** Writes an encoder's log into a recipe. */
import type { RecipeValue, Step } from '../../protocol/recipe';
import { callOf, type Command, type CommandPlace } from '../model/command';
import { EncoderState, outlineOf } from '../model/encoder-state';
import type { Tracked } from '../model/objects';
import { Map, Set } from '../platform/builtins';
import { TEXTURE_USAGE } from '../spec/flags';
import { NoRecipe, toRecipeValue, type Writer } from './draft';

/** Which commands of an encoder to write. */
export interface Part {
  commands: Command[];
  /** The index of the command that bears on the error. All that is not in force there is optional. */
  suspect?: number;
  /** The commands end after the suspect, and whatever is open there is closed. */
  isCut?: boolean;
}

export const upTo = ({ commands, index }: CommandPlace): Part => ({
  commands,
  suspect: index,
  isCut: index < commands.length,
});

export function wholeLogOf({ log }: Tracked): Command[] {
  if (log?.gap) throw new NoRecipe("some of the encoder's commands were not recorded");
  return log?.commands() ?? [];
}

/** What a command such as `end` closes. It is left out along with that, never by itself. */
function openerOf({ method, target }: Command, state: EncoderState): Command | null | undefined {
  const level = state.openLevels().find((each) => each.target === target);
  const { effect } = method.spec;
  return effect === 'end' ? level?.begun : effect === 'pop' ? level?.groups.at(-1) : level?.query;
}

/** Commands have no time of their own, so all get `time`. Gives the step of each. */
export function addEncoder(writer: Writer, encoder: Tracked, time: number, part: Part): Step[] {
  const { suspect } = part;
  const commands = part.isCut ? part.commands.slice(0, suspect! + 1) : part.commands;
  const inForce = new Set(suspect === undefined ? [] : outlineOf({ encoder, commands, index: suspect }));
  const state = new EncoderState(encoder, commands);
  const steps = new Map<Command, Step>();
  writer.addCreation(encoder, time);

  commands.forEach((command, index) => {
    const step = writer.addCall(callOf(command, time), time);
    const { effect } = command.method.spec;
    const closes = effect === 'end' || effect === 'pop' || effect === 'close-query';
    const opener = closes && openerOf(command, state.advanceTo(index));
    step.with = opener ? steps.get(opener)!.id : step.on;
    if (!opener && !inForce.has(index)) step.optional = true;
    if (command.result) writer.noteMade(command.result, step);
    steps.set(command, step);
  });

  for (const { target, begun, groups, query } of part.isCut
    ? state.advanceTo(commands.length).openLevels().reverse()
    : []) {
    const close = (key: string, opener: Command): unknown =>
      writer.draft.add(time, {
        call: `${target.type}.${key}`,
        on: writer.stepFor(target).id,
        args: [],
        with: steps.get(opener)!.id,
      });
    if (query) close('endOcclusionQuery', query);
    for (const group of groups.toReversed()) close('popDebugGroup', group);
    if (begun) close('end', begun);
  }
  return [...steps.values()];
}

/** For a pass that is used after its submit, when its encoder's log is gone: begins and ends the least pass of its kind. */
export function addEmptyPass(writer: Writer, pass: Tracked, time: number): Step {
  const { draft } = writer;
  const { method, target } = pass.created!;
  const args: RecipeValue[] = [];
  if (pass.type === 'GPURenderPassEncoder') {
    const plain = (value: object): RecipeValue => toRecipeValue(value, {}, writer.stepFor);
    const descriptor = { size: [1, 1], format: 'rgba8unorm', usage: TEXTURE_USAGE.RENDER_ATTACHMENT };
    const device = writer.stepFor(pass.device!.tracked).id;
    const texture = draft.add(time, { call: 'GPUDevice.createTexture', on: device, args: [plain(descriptor)] });
    const view = draft.add(time, { call: 'GPUTexture.createView', on: texture.id, args: [] });
    const members: [string, RecipeValue][] = [
      ['view', { type: 'result', step: view.id }],
      ['loadOp', 'clear'],
      ['storeOp', 'store'],
    ];
    args.push({ type: 'members', members: [['colorAttachments', [{ type: 'members', members }]]] });
  }
  const begin = draft.add(time, { call: method.name, on: writer.stepFor(target!).id, args });
  draft.add(time, { call: `${pass.type}.end`, on: begin.id, args: [], with: begin.id });
  return begin;
}
