/** Puts the devices that matter now first, so that errors which an edit has fixed do not stay on top. */
import { withoutQuery } from '../../src/report/names';
import type { Device } from '../../src/report/types';
import type { ReportLookup } from './lookup';

const isDestroyed = (device?: Device): boolean => device?.lost?.reason === 'destroyed';

/** The same for a device that hot module replacement makes again, although its line and its URL's query change. */
const purposeOf = ({ source, label, created }: Device): string =>
  JSON.stringify([source, label, withoutQuery(created?.url ?? '')]);

export class DeviceOrder {
  readonly #earlier: ReadonlySet<string>;
  /** Each device's position in the report, which lists a source's devices from the oldest. */
  readonly #positions: Map<Device, number>;
  /** The position of the first device with each purpose. */
  readonly #firsts = new Map<string, number>();
  readonly #sourcesWithLive = new Set<string>();
  readonly #newestLive: number;

  constructor({ report: { devices }, earlier }: ReportLookup) {
    this.#earlier = earlier;
    this.#positions = new Map(devices.map((device, at) => [device, at]));
    const isLive = ({ lost, source }: Device): boolean => !lost && !earlier.has(source);
    this.#newestLive = devices.findLastIndex(isLive);
    for (const [device, at] of this.#positions) {
      if (!this.#firsts.has(purposeOf(device))) this.#firsts.set(purposeOf(device), at);
      if (isLive(device)) this.#sourcesWithLive.add(device.source);
    }
  }

  /**
   * Whether it is destroyed and a live device has taken its place: one of the same document or worker, or a newer one.
   * A script that destroys its only device when it is done has not replaced it.
   */
  isReplaced(device?: Device): boolean {
    if (!device || !isDestroyed(device)) return false;
    return this.#sourcesWithLive.has(device.source) || this.#positions.get(device)! < this.#newestLive;
  }

  /**
   * Live devices, then destroyed ones, then those of earlier pages and iframes. Of devices with the same purpose the
   * newest leads, since a page may drop a device without destroying it.
   */
  sort<T>(items: T[], placeOf: (item: T) => [device: Device | undefined, source: string | undefined]): T[] {
    const ranked = items.map((item) => {
      const [device, source = ''] = placeOf(item);
      const group = this.#earlier.has(source) ? 2 : isDestroyed(device) ? 1 : 0;
      const position = device ? this.#positions.get(device)! : this.#positions.size;
      const first = device ? this.#firsts.get(purposeOf(device))! : position;
      return { item, group, first: group === 0 ? first : -position, position };
    });
    return ranked
      .sort((a, b) => a.group - b.group || a.first - b.first || b.position - a.position)
      .map(({ item }) => item);
  }
}
