import type { ComponentType } from 'react';
import type { ViewId } from '../stores/view';
import { DevicesView } from './DevicesView';
import { ObjectsView } from './ObjectsView';
import { ScopesView, TimelineView } from './ProblemViews';
import { ShadersView } from './ShadersView';

interface View {
  title: string;
  List: ComponentType;
  /** Whether the filters for severity, kind and capture apply. */
  listsProblems: boolean;
}

/** In the order of their tabs. */
export const VIEWS: Record<ViewId, View> = {
  scopes: { title: 'Scopes', List: ScopesView, listsProblems: true },
  timeline: { title: 'Timeline', List: TimelineView, listsProblems: true },
  shaders: { title: 'Shaders', List: ShadersView, listsProblems: false },
  objects: { title: 'Objects', List: ObjectsView, listsProblems: false },
  devices: { title: 'Devices', List: DevicesView, listsProblems: false },
};
