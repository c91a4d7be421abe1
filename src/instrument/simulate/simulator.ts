import type { ActiveSimulation } from '../../protocol/simulation';
import type { Model } from '../model/model';
import type { Store } from '../problems/record/store';
import type { Rows } from '../problems/rows';
import { Adapters } from './adapters';
import { Creations } from './creations';
import { Losses, type TellPage } from './losses';
import { Reactions } from './reactions';
import { Switches } from './switches';

/** Causes failures on request. This is the one part of the recorder that the page is meant to notice. */
export class Simulator {
  readonly reactions: Reactions;
  readonly creations: Creations;
  readonly adapters: Adapters;
  private readonly switches: Switches;
  private readonly losses: Losses;

  constructor(model: Model, store: Store, rows: Rows, tellPage: TellPage) {
    const switches = (this.switches = new Switches(store));
    const reactions = (this.reactions = new Reactions(store, rows));
    this.creations = new Creations(switches, reactions);
    this.adapters = new Adapters(switches, reactions);
    this.losses = new Losses(switches, model, tellPage);
  }

  configure(wanted: readonly ActiveSimulation[]): void {
    this.switches.set(wanted);
    if (this.switches.areAnyOn) this.reactions.listen();
    this.losses.reconsider(true);
  }

  /** The page has yet to get this device, or is in the middle of a call on it. So it is lost in a later task at the soonest. */
  noteDevice(): void {
    this.losses.reconsider(false);
  }

  loseDevices(): void {
    this.reactions.listen();
    this.losses.loseAll();
  }
}
