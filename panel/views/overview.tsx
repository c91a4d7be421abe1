import type { ReactNode } from 'react';
import { Empty } from '../components/Empty';
import { NoDevice } from '../lists/NoProblems';
import { Overview } from '../lists/Overview';
import { sourcesWithDevice } from '../model/overview';
import { useIsLive, useLookup } from '../stores/log';
import type { View } from './view';

function OverviewList(): ReactNode {
  const lookup = useLookup();
  if (!useIsLive()) return <Empty title="A report has no overview">It shows what a running page is doing.</Empty>;
  return sourcesWithDevice(lookup).length > 0 ? <Overview /> : <NoDevice />;
}

export const overview: View = { title: 'Overview', position: 25, lists: [], List: OverviewList };
