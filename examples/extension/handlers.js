// What the commands do. `glwire serve --extension handlers.js` gives them to a server.
import { GL } from 'glwire/protocol';
import { implementExtension } from 'glwire/server';
import { snapshots } from './definition.js';

export default implementExtension(snapshots, ({ gl, handles, newName, keepingState, withPlainPixels }) => {
  const taken = handles('snapshot');

  return {
    commands: {
      takeSnapshot(handle, width, height) {
        taken.add(handle, () => {
          const texture = newName();
          try {
            withPlainPixels(() => {
              gl.bindTexture(GL.TEXTURE_2D, texture);
              gl.copyTexImage2D(GL.TEXTURE_2D, 0, GL.RGBA8, 0, 0, width, height, 0);
            });
          } catch (error) {
            gl.deleteTextures([texture]);
            throw error;
          }
          return { texture, width, height };
        });
      },

      countChanges(handle) {
        const { texture, width, height } = taken.get(handle);
        const [before, after] = withPlainPixels(() => {
          gl.bindTexture(GL.TEXTURE_2D, texture);
          return [
            gl.getTexImage(GL.TEXTURE_2D, 0, GL.RGBA, GL.UNSIGNED_BYTE, null),
            gl.readPixels(0, 0, width, height, GL.RGBA, GL.UNSIGNED_BYTE, null),
          ].map(({ pixels }) => new Uint32Array(pixels.slice().buffer));
        });
        return after.filter((pixel, i) => pixel !== before[i]).length;
      },

      // The program's pack buffer and store state apply, as they do to any read.
      getSnapshot: (handle, format, type, destination) =>
        keepingState(() => {
          gl.bindTexture(GL.TEXTURE_2D, taken.get(handle).texture);
          return gl.getTexImage(GL.TEXTURE_2D, 0, format, type, destination);
        }),

      deleteSnapshot(handle) {
        gl.deleteTextures([taken.get(handle).texture]);
        taken.delete(handle);
      },
    },
  };
});
