/** Makes one of the page's calls again, on its own device or on a spare one, to hear what the browser says to it. */
import type { Call } from '../calls/call';
import type { DeviceState } from '../devices';
import type { Command } from '../encoders/log';
import { before, stateInForce } from '../encoders/structure';
import type { Place } from '../explain/failure';
import { CannotAsk, unlessCannotAsk } from '../platform/natives';
import { isPromise } from '../platform/realm';
import type { PrivateScopes } from '../private-scopes';
import { onSpareDevice } from './spare-device';
import { Twins } from './twins';

/** What the browser raised, threw or rejected with. */
export type Refusal = GPUError | Error;

/** Null when the browser accepts the call. */
export async function rebuildCall(scopes: PrivateScopes, twins: Twins, call: Call): Promise<Refusal | null> {
  let makeCall!: () => unknown;
  const inputs = scopes.privately(() => (makeCall = twins.prepare(call)));
  let answer: unknown;
  let refusal: Refusal | null = null;
  try {
    const verdict = scopes.privately(() => (answer = makeCall()));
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
  const spoilt = await inputs;
  if (spoilt && !call.inputs.some((input) => input.created?.refused)) throw new CannotAsk('An input was refused.');
  return refusal;
}

/** The error that a call has raised, where no scope of ours was around it. Null also when that cannot be told. */
export async function errorOfRepeat(state: DeviceState, call: Call): Promise<Refusal | null> {
  const twins = new Twins(state);
  try {
    if (state.gone) return await onSpareDevice(state, (scopes, all) => rebuildCall(scopes, all, call));
    return await rebuildCall(state, twins, call);
  } catch (error) {
    return unlessCannotAsk(error) ?? null;
  } finally {
    twins.destroy();
  }
}

/** A command with no more than its pass and its state, so that rebuilding it compiles one pipeline and not a frame's. */
export function commandAlone({ commands, index }: Place): Command[] {
  const command = commands[index]!;
  const begun = before(commands, index, (other) => other.result === command.target);
  const state = stateInForce(commands, index).filter(({ cleared }) => !cleared);
  return [...(begun ? [begun] : []), ...state.map((change) => change.command).reverse(), command];
}
