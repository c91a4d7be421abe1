/** Makes a failed call again with one thing changed, to hear whether that thing is why it failed. */
import { Call } from '../model/call';
import { objectsOf, type Command, type CommandPlace } from '../model/command';
import type { Failure } from '../model/failure';
import type { Tracked } from '../model/objects';
import type { PrivateScopes } from '../model/private-scopes';
import { Math, Set } from '../platform/builtins';
import { CannotAsk, unlessCannotAsk } from '../platform/natives';
import { commandAlone, rebuildCall, type Refusal } from './rebuild';
import { replay } from './replay';
import { sameErrorAs } from './same-error';
import { onSpareDevice } from './spare-device';
import { Twins } from './twins';
import { resourceUsesOf, withVariants, type ResourceUse } from './variants';

/** How far back in a pass, and how many, other uses of a command's resources are looked for. */
const OTHER_USES = { searched: 20_000, most: 8 };

/** A call, or the few commands that are enough to make one fail. */
export type Subject = Call | Command[];

/** `unknown` if the browser could not be asked. */
export type Answer = { outcome: 'accepted' | 'unknown' } | { outcome: 'same' | 'other'; message: string };

/** A render pass counts what a bundle binds as its own, so these commands can stand for an executeBundles. */
function unbundled(command: Command): Command[] {
  if (command.method.spec.effect !== 'reset') return [command];
  return objectsOf(command)
    .flatMap((bundle) => bundle.log?.commands() ?? [])
    .filter(({ method }) => method.spec.sets)
    .map((inner) => ({ ...inner, target: command.target }));
}

/** A command with its state, and with the earlier commands of its pass that use one of its resources. */
function withOtherUses(place: CommandPlace): Command[] {
  const { commands, index } = place;
  const [begun, ...alone] = commandAlone(place);
  const { target } = commands[index]!;
  const seen = new Set<string>();
  const isNew = (command: Command): boolean => {
    const key = [command.method.key, ...objectsOf(command).map(({ type, number }) => type + number)].join();
    return seen.size < seen.add(key).size;
  };
  const own = unbundled(commands[index]!).filter(isNew);
  const resources = new Set(own.flatMap(resourceUsesOf).map(({ resource }) => resource));
  const shares = (command: Command): boolean =>
    isNew(command) && resourceUsesOf(command).some(({ resource }) => resources.has(resource));
  const others: Command[][] = [];
  for (let at = index - 1; at >= Math.max(0, index - OTHER_USES.searched) && others.length < OTHER_USES.most; at--) {
    if (commands[at]!.target !== target) break;
    for (const other of unbundled(commands[at]!).filter(shares)) {
      others.unshift(other.method.spec.reads ? commandAlone({ ...place, index: at }).slice(1) : [other]);
    }
  }
  return [begun!, ...others.flat(), ...alone.slice(0, -1), ...own];
}

/** What may be enough to fail as the page did, smallest first. */
function* subjectsOf({ call, place }: Failure): Generator<Subject> {
  if (!place) {
    yield call!;
    return;
  }
  // Alone, an executeBundles would hide what its bundles use.
  if (call!.method.spec.effect !== 'reset') yield commandAlone(place);
  if (call!.target?.type === 'GPURenderPassEncoder') yield withOtherUses(place);
}

export class Experiments {
  /** Each use of a buffer or a texture in the subject, in order. */
  readonly uses: ResourceUse[];
  private readonly isSame: (message: string) => boolean;

  constructor(
    readonly failure: Failure,
    readonly subject: Subject,
    private readonly scopes: PrivateScopes,
    private readonly twins: Twins,
  ) {
    const isCall = subject instanceof Call;
    this.uses = isCall ? resourceUsesOf(subject) : subject.flatMap(resourceUsesOf);
    this.isSame = sameErrorAs(failure.message, isCall ? subject.inputs : subject.flatMap(objectsOf));
  }

  /** The subject as it is. The twins that this takes are kept for the other questions. */
  askUnchanged(): Promise<Answer> {
    return this.hear(this.rebuild(this.subject));
  }

  /** Another call, or other commands, in place of the subject. */
  ask(changed: Subject): Promise<Answer> {
    return this.hear(this.twins.temporarily(() => this.rebuild(changed)));
  }

  /** The subject with a variant wherever `replace` gives one for an item of `uses`. */
  askWith(replace: (use: ResourceUse) => Tracked | undefined): Promise<Answer> {
    const { subject, uses } = this;
    let next = 0;
    const inOrder = (): Tracked | undefined => replace(uses[next++]!);
    if (subject instanceof Call) return this.askWithArguments(withVariants(subject, inOrder));
    return this.ask(subject.map((command) => ({ ...command, args: withVariants(command, inOrder) })));
  }

  /** For a subject that is a call. */
  askWithArguments(args: unknown[]): Promise<Answer> {
    const { method, target } = this.subject as Call;
    return this.ask(new Call(method, null, target, args, 0));
  }

  private rebuild(subject: Subject): Promise<Refusal | null> {
    const { scopes, twins, failure } = this;
    return subject instanceof Call
      ? rebuildCall(scopes, twins, subject)
      : replay(scopes, twins, failure.place!.encoder, subject);
  }

  private async hear(asked: Promise<Refusal | null>): Promise<Answer> {
    try {
      const refusal = await asked;
      if (!refusal) return { outcome: 'accepted' };
      return { outcome: this.isSame(refusal.message) ? 'same' : 'other', message: refusal.message };
    } catch (error) {
      return unlessCannotAsk(error) ?? { outcome: 'unknown' };
    }
  }
}

type Work<T> = (experiments: Experiments) => Promise<T | null>;

async function runOn<T>(scopes: PrivateScopes, twins: Twins, failure: Failure, work: Work<T>): Promise<T | null> {
  for (const subject of subjectsOf(failure)) {
    const experiments = new Experiments(failure, subject, scopes, twins);
    if ((await experiments.askUnchanged()).outcome !== 'same') continue;
    const result = await work(experiments);
    // A device that has been lost in the meantime accepts everything.
    if ((await experiments.askUnchanged()).outcome !== 'same') throw new CannotAsk('The device no longer answers.');
    return result;
  }
  return null;
}

/** Runs `work` on the smallest rebuild that fails with the page's own error. Null if there is none. */
export async function experimentOn<T>(failure: Failure, work: Work<T>): Promise<T | null> {
  const device = failure.device!;
  const twins = new Twins(device, ({ fromCanvas, destroyed }) => fromCanvas || destroyed !== null);
  try {
    const result = device.gone ? null : await runOn(device, twins, failure, work);
    if (!device.gone) return result;
  } catch (error) {
    unlessCannotAsk(error);
  } finally {
    twins.destroy();
  }
  try {
    return device.gone ? await onSpareDevice(device, (scopes, all) => runOn(scopes, all, failure, work)) : null;
  } catch (error) {
    return unlessCannotAsk(error) ?? null;
  }
}
