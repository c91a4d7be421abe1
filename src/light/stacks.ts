import { withErrorSetting, type Captured } from '../instrument/platform/capture-stack';
import { parseStack } from '../instrument/platform/parse-stack';
import type { Location } from '../report/types';
import { String } from './builtins';

/** Formatting a stack costs more than capturing it, so this is left until the call is known to have failed. */
export const framesOf = (captured: Captured): Location[] =>
  parseStack(String(withErrorSetting('prepareStackTrace', undefined, () => captured.stack))).frames;
