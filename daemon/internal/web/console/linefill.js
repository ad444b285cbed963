/** @import { Parcel, Pipe, PipeUse } from "./types.js" */

const speck = 0.01;

/**
 * A pipe's contents at a time, from its `from` end to its `to` end.
 *
 * The simulator's own results are played backwards: from the next linefill
 * that it recorded, each later arrival is pushed back in where it came out.
 * @param {Pipe} pipe
 * @param {PipeUse} use
 * @param {number} time
 * @returns {Parcel[]}
 */
export function linefillAt(pipe, use, time) {
  const known = use.linefills.find((candidate) => candidate.time >= time) ?? use.linefills[use.linefills.length - 1];
  const parcels = known.parcels.map((parcel) => ({ ...parcel }));
  for (const arrival of use.arrivals.toReversed()) {
    const overlap = Math.min(arrival.end, known.time) - Math.max(arrival.start, time);
    if (overlap <= 0) continue;
    const { product, batch, nomination } = arrival;
    const volume = (arrival.volume * overlap) / (arrival.end - arrival.start);
    const backwards = arrival.site !== pipe.to;
    if (backwards) parcels.reverse();
    pushBack(parcels, { product, batch, nomination, volume });
    if (backwards) parcels.reverse();
  }
  return parcels.filter((parcel) => parcel.volume > speck);
}

/**
 * @param {Parcel[]} parcels from inlet to outlet
 * @param {Parcel} returned
 */
function pushBack(parcels, returned) {
  const last = parcels.at(-1);
  if (last?.product === returned.product && last.batch === returned.batch && last.nomination === returned.nomination) {
    last.volume += returned.volume;
  } else {
    parcels.push({ ...returned });
  }
  let surplus = returned.volume;
  while (parcels.length > 1 && parcels[0].volume <= surplus + speck) surplus -= parcels.shift()?.volume ?? 0;
  parcels[0].volume -= surplus;
}
