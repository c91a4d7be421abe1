import { describe, expect, it } from 'vitest';
import { parsePreferences, toSettings } from '../../../panel/model/preferences';
import { DEFAULT_SETTINGS } from '../../../src/protocol/messages';

describe('stored preferences', () => {
  it('give the recorder’s defaults when nothing is stored', () => {
    expect(toSettings(parsePreferences({}), [], null)).toEqual({ ...DEFAULT_SETTINGS, devtools: true });
  });

  it('load as version 1 stored them', () => {
    const members = {
      pause: 'every',
      pauseOnCaught: false,
      pauseOnMuted: true,
      stacks: 'always',
      disabledAdvice: ['unknown-member'],
      preserveLog: true,
    };
    expect(parsePreferences({ version: 1, ...members })).toEqual({ ...members, enginePaths: [] });
  });

  it('lose only the member that is damaged or from a later release', () => {
    const stored = { version: 2, pause: 'sometimes', disabledAdvice: 7, preserveLog: true, added: 1 };
    expect(parsePreferences(stored)).toEqual({ ...parsePreferences({}), preserveLog: true });
  });
});
