import type { Examiner } from '../examine/examiner';
import type { Model } from '../model/model';
import type { Routines } from '../patterns/routines';
import type { Pauses } from '../pause/pauses';
import type { EncoderFailures } from '../problems/encoder-failures';
import type { Problems } from '../problems/problems';
import type { Entries } from '../problems/record/entries';
import type { UnguardedErrors } from '../problems/unguarded-errors';
import type { Recipes } from '../recipes/recipes';
import type { FrameInspector } from '../rules/engine/frame-inspector';
import type { RuleRunner } from '../rules/engine/runner';
import type { Simulator } from '../simulate/simulator';
import type { Delivery } from './delivery/delivery';

/** The parts of the recorder that a wrapper works with. `recorder.ts` builds them. */
export interface Services {
  readonly model: Model;
  readonly routines: Routines;
  readonly entries: Entries;
  readonly problems: Problems;
  readonly encoderFailures: EncoderFailures;
  readonly unguarded: UnguardedErrors;
  readonly rules: RuleRunner;
  readonly inspector: FrameInspector;
  readonly recipes: Recipes;
  readonly examiner: Examiner;
  readonly pauses: Pauses;
  readonly delivery: Delivery;
  readonly simulator: Simulator;
  /**
   * Called on each requestAdapter and requestDevice, whose answer then waits for the promise; see
   * `AttachOptions.onRequest`.
   */
  holdRequest(): Promise<unknown> | undefined;
}
