/**
 * Lets the browser prove which features and limits a failed call lacked, by rebuilding it on devices that have more.
 */
import type { Capabilities, TrackedDevice } from '../model/device';
import { objectsOf } from '../model/command';
import type { Failure } from '../model/failure';
import type { Methods } from '../model/method';
import { standardFeatures, standardLimits } from '../spec/tables.generated';
import { CannotAsk, unlessCannotAsk } from '../platform/natives';
import { Object } from '../platform/builtins';
import { interfaceOf } from '../platform/realm';
import type { PrivateScopes } from '../model/private-scopes';
import { least, numbersIn } from './least';
import { commandAlone, rebuildCall, type Refusal } from './rebuild';
import { replay } from './replay';
import { sameErrorAs } from './same-error';
import { scaleDown } from './scale-down';
import { onSpareDevice } from './spare-device';
import type { Twins } from './twins';

/** A feature, or a limit with its value. */
type Extra = [name: string, value?: number];

/** Rebuilds the call on a device that also has `extras`, and gives the browser's refusal, or null. */
type Ask = (extras: Extra[]) => Promise<Refusal | null>;

/** This feature lifts many restrictions at once, so every more precise one is tried before it. */
const CORE = 'core-features-and-limits';

/**
 * What the adapter has and the device has not, weakest first. Experimental features are left out, since they imply
 * standard ones and would be named in their place. So are the `min…Alignment` limits, since the cure for a misaligned
 * offset is to align it.
 */
function onOffer({ granted, offered }: TrackedDevice): Extra[] {
  const limits = standardLimits().filter(
    (name) => name.startsWith('max') && offered!.limits[name]! > granted.limits[name]!,
  );
  const features = [...standardFeatures().filter((name) => name !== CORE), CORE].filter(
    (name) => offered!.features.includes(name) && !granted.features.includes(name),
  );
  return [...limits.map((name): Extra => [name, offered!.limits[name]]), ...features.map((name): Extra => [name])];
}

function toCapabilities(extras: Extra[]): Capabilities {
  return {
    features: extras.filter(([, value]) => value === undefined).map(([name]) => name),
    limits: Object.fromEntries(extras.filter(([, value]) => value !== undefined)) as Capabilities['limits'],
  };
}

/**
 * A set of `candidates` that makes the call valid, and from which nothing can be left out. It is known that all
 * together do.
 */
async function smallestSet(candidates: Extra[], ask: Ask): Promise<Extra[]> {
  const needed: Extra[] = [];
  let rest = candidates;
  do {
    const count = await least(0, rest.length, async (first) => !(await ask([...needed, ...rest.slice(0, first)])));
    needed.unshift(rest[count - 1]!);
    rest = rest.slice(0, count - 1);
  } while (rest.length > 0 && (await ask(needed)));
  return needed;
}

async function lowerLimits(needed: Extra[], { device, message }: Failure, ask: Ask): Promise<void> {
  const guesses = numbersIn(message).flatMap((number) => [number, number - 1]);
  for (const [index, [name, offered]] of needed.entries()) {
    if (offered === undefined) continue;
    const passes = async (value: number): Promise<boolean> => !(await ask(needed.with(index, [name, value])));
    needed[index] = [name, await least(device!.granted.limits[name]!, offered, passes, guesses)];
  }
}

async function prove(failure: Failure, methods: Methods): Promise<Extra[]> {
  const { place, message } = failure;
  const [call, device] = [failure.call!, failure.device!];
  const commands = place && commandAlone(place);
  const { calls, limits } = commands ? { calls: [], limits: {} } : scaleDown(call, methods);
  const sizes: Extra[] = Object.entries(limits).filter(([name, value]) => value > device.granted.limits[name]!);
  if (sizes.some(([name, value]) => value! > device.offered!.limits[name]!)) return [];

  async function rebuild(scopes: PrivateScopes, twins: Twins): Promise<Refusal | null> {
    let refusal: Refusal | null = commands && (await replay(scopes, twins, place.encoder, commands));
    for (const each of calls) refusal ??= await rebuildCall(scopes, twins, each);
    const type = interfaceOf(refusal);
    if (type === 'GPUOutOfMemoryError' || type === 'GPUInternalError') throw new CannotAsk('That is no verdict.');
    return refusal;
  }
  const ask: Ask = (extras) => onSpareDevice(device, rebuild, toCapabilities(extras));

  const candidates = onOffer(device);
  if (candidates.length === 0 || (await ask(candidates))) return [];
  const plain = await ask([]);
  if (!plain) return sizes;
  // What we have rebuilt must be the page's mistake and no other. Scaling it down has changed its numbers.
  const withoutNumbers = (text: string): string => text.replace(/\d+/g, '');
  const same = sameErrorAs(withoutNumbers(message), commands?.flatMap(objectsOf) ?? call.inputs);
  if (sizes.length === 0 && !same(withoutNumbers(plain.message))) return [];
  const needed = await smallestSet(candidates, ask);
  await lowerLimits(needed, failure, ask);
  return [...sizes, ...needed];
}

/** Whether this is a kind of failure that a feature or a limit could cure, and that can be rebuilt. */
export function mayLackCapabilities({ call, device, kind, place, details }: Failure): boolean {
  if (details.simulated) return false;
  if (!call || !device?.offered || !['validation', 'compilation', 'exception', 'rejection'].includes(kind))
    return false;
  const { role, creates, effect } = call.method.spec;
  if (role === 'command') return place !== null;
  return effect === 'configure' || (creates !== undefined && role !== 'finish');
}

/**
 * The least that the device would have needed for the call to succeed. Null when nothing on offer helps, or that is not
 * known.
 */
export async function missingCapabilities(failure: Failure, methods: Methods): Promise<Capabilities | null> {
  try {
    const extras = mayLackCapabilities(failure) ? await prove(failure, methods) : [];
    return extras.length > 0 ? toCapabilities(extras) : null;
  } catch (error) {
    return unlessCannotAsk(error) ?? null;
  }
}
