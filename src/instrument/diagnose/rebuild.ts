/** Makes one of the page's calls again, on its own device or on a spare one, to hear what the browser says to it. */
import type { Call } from '../model/call';
import type { TrackedDevice } from '../model/device';
import type { Command, CommandPlace } from '../model/command';
import { stateAt } from '../model/encoder-state';
import { CannotAsk, unlessCannotAsk } from '../platform/natives';
import { isPromise } from '../platform/realm';
import type { PrivateScopes } from '../model/private-scopes';
import { onSpareDevice } from './spare-device';
import { Twins } from './twins';

/** What the browser raised, threw or rejected with. */
export type Refusal = GPUError | Error;

/** Null when the browser accepts the call. */
export async function rebuildCall(scopes: PrivateScopes, twins: Twins, call: Call): Promise<Refusal | null> {
  let makeCall!: () => unknown;
  const inputs = scopes.inPrivateScopes(() => (makeCall = twins.prepare(call)));
  let answer: unknown;
  let refusal: Refusal | null = null;
  try {
    const verdict = scopes.inPrivateScopes(() => (answer = makeCall()));
    try {
      if (isPromise(answer)) await answer;
    } catch (reason) {
      refusal = reason as Error;
    }
    refusal ??= await verdict;
  } catch (error) {
    if (!(error instanceof CannotAsk) || !error.cause) throw error;
    refusal = error.cause as Error;
  }
  const inputError = await inputs;
  if (inputError && !call.inputs.some((input) => input.created?.refused)) throw new CannotAsk('An input was refused.');
  return refusal;
}

/** Repeats a call that had no scope of ours, to hear its error. Null if it has none, or if it cannot be repeated. */
export async function errorOfRepeat(device: TrackedDevice, call: Call): Promise<Refusal | null> {
  const twins = new Twins(device);
  try {
    if (device.gone) return await onSpareDevice(device, (scopes, all) => rebuildCall(scopes, all, call));
    return await rebuildCall(device, twins, call);
  } catch (error) {
    return unlessCannotAsk(error) ?? null;
  } finally {
    twins.destroy();
  }
}

/**
 * A command with no more than its pass and its state, so that rebuilding it compiles one pipeline and not a frame's.
 */
export function commandAlone(place: CommandPlace): Command[] {
  const command = place.commands[place.index]!;
  const state = stateAt(place);
  const begun = state.begunBy(command.target);
  const bindings = state.inForce().filter(({ cleared }) => !cleared);
  return [...(begun ? [begun] : []), ...bindings.map((change) => change.command).reverse(), command];
}
