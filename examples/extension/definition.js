// The commands of an extension that keeps pictures on the server. Both ends import this file.
import { defineExtension } from 'glwire/protocol';

export const snapshots = defineExtension({
  name: 'snapshots',
  commands: [
    'takeSnapshot(new handle snapshot, sizei width, sizei height)',
    'countChanges(handle snapshot): uint',
    'getSnapshot(handle snapshot, enum format, enum type, out pixels)',
    'deleteSnapshot(handle snapshot)',
  ],
});
