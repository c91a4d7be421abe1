/** Describes one call with all that it needs: how its objects were made, and what had happened to them since. */
import type { Recipe, Step } from '../../protocol/recipe';
import { memberOf } from '../../protocol/recipe-steps';
import { Call } from '../model/call';
import type { CommandPlace } from '../model/command';
import { cleanLabel, invalidatedBy, Tracked } from '../model/objects';
import { usesIn } from '../model/resources';
import { Picture } from '../model/snapshot';
import { Map, Math, Object } from '../platform/builtins';
import { stateLinks } from '../problems/explain/object-links';
import { Draft, NoRecipe, toRecipeArguments, type Writer } from './draft';
import { addEmptyPass, addEncoder, upTo, wholeLogOf, type Part } from './encoder-steps';
import { Surfaces } from './surfaces';

/** What is known of calls beside the model. */
export interface CallFacts {
  /** When the promise of a mapAsync was resolved. */
  resolvedAt(call: Call): number | undefined;
  /** For a pause: what to add to the step of a call. */
  detailsOf?(call: Call, draft: Draft): Partial<Step>;
  /** For a pause: whether a canvas texture or an external texture has expired, if that can be told. */
  hasExpired?: (texture: Tracked) => boolean | undefined;
}

const isEncoder = ({ type }: Tracked): boolean => type.endsWith('Encoder');

export class RecipeWriter implements Writer {
  readonly draft = new Draft();
  private readonly surfaces = new Surfaces(this);
  private readonly made = new Map<Tracked, Step>();
  private readonly written = new Map<Call, Step>();
  /** The objects whose changes of state are still to be written. */
  private readonly unfinished: Tracked[] = [];
  /** When the first encoder's commands are written. */
  private firstEncoding = Infinity;

  constructor(
    private readonly failing: Call,
    /** When the page heard of the failure. A promise can be rejected by what comes after its call. */
    private readonly answered: number,
    private readonly facts: CallFacts,
  ) {}

  ofCall(): Recipe {
    const { failing } = this;
    const { target, result, time } = failing;
    const isOnEncoder = target && isEncoder(target) && !(result && target.latest(Infinity, 'finish') === failing);
    const step =
      (isOnEncoder && this.addMisusedEncoder(target)) || (result ? this.stepFor(result) : this.addOnce(failing));
    if (failing.method.spec.effect === 'map' || failing.method.key === 'popErrorScope')
      this.draft.add(this.answered, { call: 'await', on: step.id, args: [], with: step.id });
    return this.complete(step, time);
  }

  /** For a command whose encoder is still open, and is finished right after it. */
  ofCommand(place: CommandPlace): Recipe {
    const { encoder } = place;
    const { time } = this.failing;
    this.encode(encoder, time, upTo(place));
    const details = this.facts.detailsOf?.(this.failing, this.draft);
    const on = this.stepFor(encoder).id;
    return this.complete(
      this.draft.add(time, { call: `${encoder.type}.finish`, on, args: [], scope: details?.scope }),
      time,
    );
  }

  readonly stepFor = (object: Tracked | Picture): Step => {
    if (object instanceof Picture) return this.surfaces.addPicture(object, false, this.failing.time);
    const known = this.made.get(object);
    if (known) return known;
    const { type, device, created } = object;
    if (type === 'GPUQueue' && device) return this.stepFor(device.tracked);
    if (type === 'GPUCanvasContext') return this.surfaces.contextOf(object);
    if (!created) throw new NoRecipe(`a ${type} that it needs was made before recording started`);
    if (created.method.spec.effect === 'finish' && !this.made.has(created.target!))
      this.encode(created.target!, created.time, this.partOf(object));
    return this.addCreation(object, created.time);
  };

  addCreation(object: Tracked, time: number): Step {
    const { created, type } = object;
    if (!created) throw new NoRecipe(`a ${type} that it needs was made before recording started`);
    const step = type === 'GPUBuffer' ? this.addCall(this.creationOfBuffer(object), time) : this.addOnce(created, time);
    if (type === 'GPUBuffer') Object.assign(step, this.facts.detailsOf?.(created, this.draft));
    this.noteMade(object, step);
    return step;
  }

  noteMade(object: Tracked, step: Step): void {
    const { label } = object;
    this.made.set(object, step);
    this.unfinished.push(object);
    if (this.facts.detailsOf) step.number = object.number;
    if (label !== cleanLabel(memberOf(step.args[0], 'label')))
      this.draft.add(this.draft.timeOf(step), { call: 'label', on: step.id, args: [label], with: step.id });
  }

  addCall(call: Call, time: number): Step {
    const { method, target } = call;
    if (!target && method.owner !== 'GPU') throw new NoRecipe('it is not known which object it was called on');
    const on = method.owner === 'GPU' ? undefined : this.stepFor(target!).id;
    const args = toRecipeArguments(call, (object) =>
      object instanceof Picture
        ? this.surfaces.addPicture(object, method.key === 'importExternalTexture', time)
        : this.stepFor(object),
    );
    if (method.spec.role === 'current-texture') this.prepareCanvas(call);
    const step = this.draft.add(time, { call: method.name, on, args, ...this.facts.detailsOf?.(call, this.draft) });
    this.surfaces.noteCall(call, step);
    return step;
  }

  private addOnce(call: Call, time = call.time): Step {
    if (!this.written.has(call)) this.written.set(call, this.addCall(call, time));
    return this.written.get(call)!;
  }

  /** Adds a call that has changed an object. */
  private addChange(call: Call | undefined, object: Tracked): void {
    if (!call || call === this.failing || this.written.has(call)) return;
    const step = this.addOnce(call);
    step.with = this.stepFor(object).id;
    const resolved = this.facts.resolvedAt(call) ?? Infinity;
    if (resolved < this.failing.time) this.draft.add(resolved, { call: 'await', on: step.id, args: [], with: step.id });
  }

  /** A buffer that has been unmapped since is simply made unmapped. */
  private creationOfBuffer(buffer: Tracked): Call {
    const created = buffer.created!;
    const { mappedAtCreation, ...rest } = buffer.descriptor<GPUBufferDescriptor>();
    const { time } = this.failing;
    const matters = created === this.failing || created.refused || buffer.mappedAt(time) === created;
    return !mappedAtCreation || matters
      ? created
      : new Call(created.method, null, created.target, [rest], created.time);
  }

  private prepareCanvas(call: Call): void {
    const context = call.target!;
    const configured = call.after ?? context.latest(call.time, 'configure');
    if (call.result && !configured) throw new NoRecipe('its canvas was configured before recording started');
    this.addChange(configured, context);
    if (!call.result) this.addChange(context.latest(call.time, 'unconfigure'), context);
    this.surfaces.prepareTexture(call);
  }

  private encode(encoder: Tracked, time: number, part: Part): Step[] {
    if (encoder.type === 'GPUCommandEncoder') this.firstEncoding = Math.min(this.firstEncoding, time);
    return addEncoder(this, encoder, time, part);
  }

  /** The commands of a command buffer or a bundle. */
  private partOf(finished: Tracked): Part {
    const place = finished.created!.failure?.place;
    if (place) return upTo(place);
    const commands = wholeLogOf(finished);
    const { time } = this.failing;
    const uses = usesIn(commands);
    const use =
      uses.find(({ object }) => invalidatedBy(object) ?? stateLinks(object, time)[0]) ??
      // Of those that can expire, the oldest is the likeliest to have.
      uses
        .filter(({ object }) => object.created && (object.fromCanvas || object.type === 'GPUExternalTexture'))
        .sort((a, b) => a.object.created!.time - b.object.created!.time)[0];
    const suspect = use ? commands.indexOf(use.command) : -1;
    return suspect < 0 ? { commands } : { commands, suspect };
  }

  /** For a call that an encoder or a pass refuses at once. Gives its step if the log has it. */
  private addMisusedEncoder(target: Tracked): Step | undefined {
    const { failing } = this;
    const encoder = target.log?.encoder ?? target;
    const commands = wholeLogOf(target);
    const finish = encoder.latest(Infinity, 'finish');
    const wasFinished = finish !== undefined && finish.time < failing.time;
    const time = wasFinished ? finish.time : failing.time;
    const isLogged = !wasFinished && failing.refused;
    const suspect = isLogged
      ? commands.findLastIndex((each) => each.target === target && each.method === failing.method)
      : -1;
    const steps = this.encode(
      encoder,
      time,
      suspect < 0 ? { commands } : { commands: commands.slice(0, suspect + 1), suspect },
    );
    if (!this.made.has(target)) this.noteMade(target, addEmptyPass(this, target, time));
    if (wasFinished) this.addChange(finish, encoder);
    return steps[suspect];
  }

  private addChangesOf(object: Tracked): void {
    const { failing, answered } = this;
    const { time } = failing;
    const mapped = object.mappedAt(time);
    if (mapped !== object.created) this.addChange(mapped, object);
    this.addChange(object.destroyedBefore(answered), object);
    this.addChange(object.latest(time, 'submit', 'consume'), object);
    if (object !== failing.target || object.type !== 'GPUBuffer') return;
    for (const event of object.events ?? []) {
      const isRangeInUse = mapped && event.method.spec.effect === 'range' && event.time > mapped.time;
      if (event.time < time ? isRangeInUse : event.time < answered) this.addChange(event, object);
    }
  }

  private complete(failing: Step, time: number): Recipe {
    // A change can bring in further objects, which this loop visits too.
    for (const object of this.unfinished) this.addChangesOf(object);
    this.surfaces.addExpiries(Math.min(this.firstEncoding, time), time, this.facts.hasExpired);
    return { steps: this.draft.inOrder(), failing: failing.id };
  }
}
