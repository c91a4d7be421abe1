// Runs inside the panel. A second connection beside the panel's own gives the tests the records as data.
import { connect } from '../../../panel/browser/connection';
import { DEFAULT_SETTINGS } from '../../../src/protocol/messages';
import { validateUpdate } from '../../../src/protocol/validate';
import { applyUpdate, toReport } from '../../../src/report/reducer';

const records = new Map();
const earlier = new Set();
const state = { url: null, workers: null, connections: 0, updates: 0, refused: 0 };
const faulty = new Map();

const connection = connect({
  onUpdate(data, { current }) {
    state.updates++;
    try {
      const update = validateUpdate(data);
      applyUpdate(records, update);
      if (update.source.faults) faulty.set(update.source.id, update.source);
      earlier[current ? 'delete' : 'add'](update.source.id);
    } catch {
      state.refused++;
    }
  },
  onNavigated(navigation) {
    state.url = navigation.url;
    for (const id of navigation.earlier) earlier.add(id);
  },
  onWorkers: (workers) => (state.workers = workers),
  onStatus: (status) => (state.connections += status === 'connected' ? 1 : 0),
});

window.tap = {
  state: () => state,
  report: (old) => toReport([...records.values()].filter(({ source }) => earlier.has(source.id) === old)),
  takeFaulty() {
    const sources = [...faulty.values()];
    faulty.clear();
    return sources;
  },
  configure: (settings) => connection.send({ type: 'settings', settings: { ...DEFAULT_SETTINGS, ...settings } }),
  setWorkers: (on) => connection.setWorkers(on),
};
