/**
 * Where the extension, the standalone script or a full `watch` has brought a recorder, we wrap nothing and listen to it.
 * Two layers of wrappers would take each other's frames for the page's line, and each other's repeats for its errors.
 */
import type { AttachOptions, Client } from '../instrument/client';
import type { Device, Problem, Source } from '../report/types';
import type { Finding } from './finding';
import { unlessExpected } from './matching';
import { listDevice, tell, totals } from './shared';
import { stamp } from './time';
import { rootsFirst } from './wording';

export type JoinRecorder = (options: AttachOptions) => Client;

const devices: Record<string, Device> = {};

export let recordersFaults: Source['faults'];

/**
 * With `skipsEarlier`, what the recorder has recorded so far is not told. `older` are our entries for the devices that
 * it is going to learn of.
 */
export function linkTo(join: JoinRecorder, skipsEarlier: boolean, older: Device[]): Client {
  /** An update has each problem's totals, of which only the increase is new. */
  const told: Record<string, [count: number, delivered: number]> = {};

  function toFinding(problem: Problem): Finding {
    const [count, delivered] = told[problem.id] ?? [0, 0];
    told[problem.id] = [problem.count, problem.delivered];
    return {
      ...problem,
      time: stamp(),
      count: problem.count - count,
      delivered: problem.delivered - delivered,
      device: devices[problem.device!],
      code: (problem.args[0]?.value as { code?: string } | undefined)?.code,
    };
  }

  function entryFor(device: Device): Device {
    const at = older.findIndex(({ label }) => !device.created && label === device.label);
    return at < 0 ? listDevice(device) : older.splice(at, 1)[0]!;
  }

  const client = join({ settings: { mode: 'light' } });
  client.subscribe((update) => {
    totals.uncaptured = update.source.uncaptured;
    recordersFaults = update.source.faults;
    for (const device of update.devices) (devices[device.id] ??= entryFor(device)).lost = device.lost;
    for (const finding of rootsFirst(update.problems.map(toFinding))) if (!skipsEarlier) tell(unlessExpected(finding));
  });
  client.resend();
  skipsEarlier = false;
  return client;
}
