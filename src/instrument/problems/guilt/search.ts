/** Finds what is at fault by asking the browser, where the page's calls alone do not show it. */
import { experimentOn, type Experiments } from '../../diagnose/experiments';
import { commandAlone } from '../../diagnose/rebuild';
import { commandAt, objectsOf } from '../../model/command';
import { stateAt } from '../../model/encoder-state';
import { link, type Failure } from '../../model/failure';
import type { Model } from '../../model/model';
import { fencedAsync } from '../../platform/faults';
import { RateLimiter } from '../../platform/rate-limiter';
import { failingEntry, unfitBindGroup } from './bindings';
import { usageConflict } from './conflict';
import { guiltOf, thisCall, type Guilt } from './guilt';
import { missingUsage, namedResources, onlyNamed, shortRange, smallBuffer } from './resources';

const STEP = 'finding the guilty call';
const SEARCHES = { atFirst: 50, perSecond: 1 };
const MOST_NAMED = 3;

/** Leaves out what has cleared the state of a draw or dispatch: an executeBundles, or a call that sets null. */
async function clearedState(experiments: Experiments): Promise<Guilt | null> {
  const { place, call } = experiments.failure;
  for (const { cleared, command, name, slot } of place ? stateAt(place).inForce() : []) {
    if (!cleared) continue;
    const commands = place!.commands.slice(0, place!.index + 1).filter((each) => each !== command);
    const without = commandAlone({ encoder: place!.encoder, commands, index: commands.length - 1 });
    if ((await experiments.ask(without)).outcome !== 'accepted') continue;
    const what = slot ? name : 'the pipeline, bind groups and buffers';
    const links = link(`${name} cleared by`, command, objectsOf(command)[0]);
    return guiltOf(links, `\`${command.method.key}\` has cleared ${what} that ${thisCall(call!)} needs`);
  }
  return null;
}

async function search(experiments: Experiments): Promise<Guilt | null> {
  const named = (await namedResources(experiments)).slice(0, MOST_NAMED);
  return (
    (await usageConflict(experiments, named)) ??
    (await missingUsage(experiments, named)) ??
    (await clearedState(experiments)) ??
    (await unfitBindGroup(experiments)) ??
    (await smallBuffer(experiments, named)) ??
    (await shortRange(experiments)) ??
    (await failingEntry(experiments)) ??
    onlyNamed(experiments, named)
  );
}

/** Only commands and bind groups bring several resources together, and can be made again at no risk. */
function isWorthSearching({ kind, call, place, device }: Failure): boolean {
  if (kind !== 'validation' || !call || !device) return false;
  if (!place) return call.method.spec.role === 'bind-group';
  const command = commandAt(place);
  return command !== undefined && (command.method.spec.reads !== undefined || objectsOf(command).length > 0);
}

/** Runs one search at a time, so that the cap on the memory of twins holds for all together. */
export class GuiltSearch {
  private readonly searches: RateLimiter;
  private latest: Promise<unknown> | undefined;

  constructor(private readonly model: Model) {
    this.searches = new RateLimiter(SEARCHES.atFirst, SEARCHES.perSecond, model.clock.now);
  }

  /** Calls `onFound` later, if it finds anything. A report waits for that. */
  start(failure: Failure, onFound: (guilt: Guilt) => void): void {
    if (!isWorthSearching(failure) || !this.searches.take()) return;
    const earlier = this.latest;
    this.latest = fencedAsync(STEP, async () => {
      await earlier;
      const guilt = await experimentOn(failure, search);
      if (guilt) onFound(guilt);
    });
    this.model.pending.expect(this.latest);
  }
}
