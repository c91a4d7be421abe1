import { useEffect, useMemo, useState } from 'react';
import type { Location } from '../../src/report/types';
import { mapPlaces } from '../actions/session';
import { engineMarkerFor } from '../model/preferences';
import { useSettings } from '../stores/settings';

const keyOf = (place: Location): string => JSON.stringify(place);

/** The places with source maps and the user's engine paths applied. Each shows as it is until its map has loaded. */
export function useMappedPlaces(source: string, places: Location[]): Location[] {
  const preferences = useSettings((state) => state.preferences);
  const engines = useMemo(() => engineMarkerFor(preferences), [preferences]);
  const [mapped, setMapped] = useState<ReadonlyMap<string, Location>>(new Map());
  // Each answer brings equal places in new objects, which must not be mapped again.
  const text = useMemo(() => JSON.stringify(places), [places]);
  useEffect(() => {
    let wanted = true;
    const originals = JSON.parse(text) as Location[];
    void mapPlaces(source, originals).then(
      (copies) => wanted && setMapped(new Map(originals.map((place, index) => [keyOf(place), copies[index]!]))),
    );
    return () => void (wanted = false);
  }, [source, text]);
  return useMemo(
    () => (JSON.parse(text) as Location[]).map((place) => engines.markLocation(mapped.get(keyOf(place)) ?? place)),
    [text, mapped, engines],
  );
}
