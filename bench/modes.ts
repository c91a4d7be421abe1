/** One way to run a workload, and one column of the results. */
export interface Mode {
  /** What `--modes` calls it. */
  id: string;
  /** The id of the mode that this one is compared with. */
  baseline?: string;
  /** Whether devtools are open before the page loads. */
  devtools?: boolean;
  /** Whether the browser has the built extension, with its panel shown. */
  extension?: boolean;
  /** If present, the page loads the standalone script and gives it these settings. */
  standalone?: object;
  /** Whether the calls of a frame are wrapped. Each tab is checked against this. */
  records?: boolean;
}

export const MODES: Mode[] = [
  { id: 'devtools', devtools: true },
  { id: 'extension', baseline: 'devtools', devtools: true, extension: true, records: true },
  { id: 'native' },
  { id: 'idle', baseline: 'native', standalone: { mode: 'idle' } },
  { id: 'recording', baseline: 'native', standalone: { mode: 'recording' }, records: true },
  { id: 'pause', baseline: 'native', standalone: { mode: 'recording', pause: 'every' }, records: true },
];
