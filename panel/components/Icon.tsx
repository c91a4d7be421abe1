import type { ReactNode } from 'react';
import type { Severity } from '../../src/report/types';

/** Outlines on a 16 × 16 grid. */
const PATHS = {
  clear: 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 0 0 0-11M4.2 4.2l7.6 7.6',
  record: 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 0 0 0-11M8 6a2 2 0 1 0 0 4a2 2 0 0 0 0-4M8 7.3a.7.7 0 1 0 .01 0',
  stop: 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 0 0 0-11M6.3 6.3h3.4v3.4H6.3zM7.4 7.4h1.2v1.2H7.4z',
  back: 'M9.5 3.5L5 8l4.5 4.5',
  close: 'M4 4l8 8M12 4l-8 8',
  import: 'M8 10.5V2.5M5 5.5l3-3l3 3M3 10.5v3h10v-3',
  export: 'M8 2.5v8M5 7.5l3 3l3-3M3 10.5v3h10v-3',
  settings: 'M2 4.5h6M12 4.5h2M2 11.5h2M8 11.5h6M10 2.7a1.8 1.8 0 1 0 .01 0M6 9.7a1.8 1.8 0 1 0 .01 0',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  'reload-pause': 'M13.5 8a5.5 5.5 0 1 1-1.9-4.2M12.5 1.5v3h-3M6.6 6.2v3.6M9.4 6.2v3.6',
  rearm: 'M13 8a5 5 0 1 1-1.7-3.8M12.5 1.8v3h-3',
  mute: 'M3.5 11.5h9l-1-1.5V7a3.5 3.5 0 0 0-7 0v3zM7 13.7h2M2.5 2.5l11 11',
  follows: 'M4 3v6h8M9.5 6.5L12 9l-2.5 2.5',
  device: 'M4 4h8v8H4zM6.5 1.5V4M9.5 1.5V4M6.5 12v2.5M9.5 12v2.5M1.5 6.5H4M1.5 9.5H4M12 6.5h2.5M12 9.5h2.5',
  scope: 'M6 3H3.5v10H6M10 3h2.5v10H10',
  group: 'M2.5 4h4l1.5 1.5h5.5v7h-11z',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

const DISC = 'M8 2a6 6 0 1 0 0 12A6 6 0 0 0 8 2';

/** Each severity has a shape of its own, for those who cannot tell the colours apart. */
const SEVERITIES: Record<Severity, [shape: string, sign: string]> = {
  error: [DISC, 'M5.7 5.7l4.6 4.6M10.3 5.7l-4.6 4.6'],
  warning: ['M8 1.8l6.8 12H1.2z', 'M8 6v3.8M8 11v1.4'],
  info: [DISC, 'M8 7.2v4M8 4.7v1.4'],
};

export function SeverityIcon({ severity }: { severity: Severity }): ReactNode {
  const [shape, sign] = SEVERITIES[severity];
  return (
    <svg className="severity" data-severity={severity} viewBox="0 0 16 16" role="img" aria-label={severity}>
      <path d={shape} />
      <path d={sign} className="sign" />
    </svg>
  );
}
