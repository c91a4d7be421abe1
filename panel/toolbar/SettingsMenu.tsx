import { useState, type ReactNode } from 'react';
import { RULE_TITLES, type AdviceRule } from '../../src/report/rules';
import { recordWorkers, switchSiteOff } from '../actions/session';
import { Button, Checkbox, IconButton } from '../components/controls';
import { patternFault } from '../model/preferences';
import { oneLine, plural } from '../model/text';
import { usePage } from '../stores/page';
import { setPreferences, setRuleEnabled, unmuteAll, useSettings } from '../stores/settings';

const RULES = Object.entries(RULE_TITLES) as [AdviceRule, string][];

function EnginePaths(): ReactNode {
  const stored = useSettings((state) => state.preferences.enginePaths);
  const [typed, setTyped] = useState<string>();
  const fault = stored.map(patternFault).find(Boolean);
  const change = (text: string): void => {
    setTyped(text);
    setPreferences({
      enginePaths: text
        .split('\n')
        .map((line) => line.trim())
        .filter(Boolean),
    });
  };
  return (
    <fieldset>
      <legend>Paths that are an engine’s</legend>
      <textarea
        aria-label="Paths that are an engine’s, one on each line"
        placeholder={'vendor/\nlib/engine*.js'}
        rows={2}
        spellCheck={false}
        value={typed ?? stored.join('\n')}
        onChange={(event) => change(event.target.value)}
      />
      {fault && <p role="alert">{oneLine(fault)}</p>}
    </fieldset>
  );
}

export function SettingsMenu(): ReactNode {
  const { pauseOnCaught, pauseOnMuted, stacks, disabledAdvice } = useSettings((state) => state.preferences);
  const muted = useSettings((state) => state.mutes.length);
  const workers = usePage((state) => state.workers?.enabled ?? false);
  const tab = usePage((state) => state.tab);
  return (
    <>
      <IconButton icon="settings" label="Settings" popoverTarget="settings" />
      <div id="settings" popover="auto" role="dialog" aria-label="Settings">
        <div>
          <fieldset>
            <legend>Pause</legend>
            <Checkbox checked={pauseOnCaught} onChange={(on) => setPreferences({ pauseOnCaught: on })}>
              On errors that the page’s scopes catch
            </Checkbox>
            <Checkbox checked={pauseOnMuted} onChange={(on) => setPreferences({ pauseOnMuted: on })}>
              On muted problems
            </Checkbox>
          </fieldset>
          <fieldset>
            <legend>Recording</legend>
            <Checkbox
              checked={stacks === 'always'}
              onChange={(on) => setPreferences({ stacks: on ? 'always' : 'auto' })}
            >
              Stacks on every call (slower)
            </Checkbox>
            <Checkbox checked={workers} onChange={(on) => recordWorkers(on)}>
              Workers of this origin, from the next reload
            </Checkbox>
            {tab?.site && (
              <Checkbox checked={tab.siteOff} title={tab.site} onChange={(off) => switchSiteOff(off)}>
                Off on this site
              </Checkbox>
            )}
          </fieldset>
          <EnginePaths />
          {muted > 0 && <Button onClick={unmuteAll}>Unmute {plural(muted, 'problem')} of this origin</Button>}
        </div>
        <fieldset>
          <legend>Advice</legend>
          <div className="rules">
            {RULES.map(([rule, name]) => (
              <Checkbox
                key={rule}
                title={rule}
                checked={!disabledAdvice.includes(rule)}
                onChange={(on) => setRuleEnabled(rule, on)}
              >
                {name}
              </Checkbox>
            ))}
          </div>
        </fieldset>
      </div>
    </>
  );
}
