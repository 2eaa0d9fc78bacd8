// Contexts of OpenGL 4.5 and OpenGL ES 3.2 against the bare driver's, and what a context without a version still lacks.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { connect } from 'glwire/client';
import { COMMANDS, GL } from 'glwire/protocol';
import { openBare } from '../support/bare-driver.js';
import { esFeatures } from '../support/gl-registry.js';
import { SIZE } from '../support/opengl-programs/scene.js';
import { es3, patches, viewports } from '../support/opengl-programs/versions.js';
import { serveTests } from '../support/server.js';
import { differences, transcribe } from './transcript.js';
import { BASE } from '../support/versions.js';

const { server } = await serveTests();
const connection = await connect(server.url, { describeProfiles: true });
after(() => connection.close());

async function open(profile) {
  const gl = await connection.createContext({ profile, version: profile === 'es' ? '3.0' : '4.0' });
  const config = { alphaBits: 8, depthBits: 24, stencilBits: 8, samples: 0, accumBits: 0, sRGB: profile !== 'es' };
  connection.makeCurrent(gl, connection.createDrawable({ width: SIZE, height: SIZE, config }));
  return gl;
}

/** Runs a program through the wire and on the bare driver, which must agree. Returns the wire's transcript. */
async function compare(profile, program) {
  const wire = await transcribe(await open(profile), program);
  assert.deepEqual(differences(wire, await transcribe(openBare(SIZE, SIZE, profile), program)), []);
  return wire;
}

const ENUMS = [...new Set(Object.values(GL).filter((value) => value < 0x10000))];
const LATER_ENUMS = ENUMS.filter((value) => !Object.values(BASE).includes(value));
/** The wire has its own answer to these. */
const CLAIMED = [GL.NUM_PROGRAM_BINARY_FORMATS, GL.PROGRAM_BINARY_FORMATS, GL.MAX_ELEMENT_INDEX];

for (const [profile, programs] of [
  ['compatibility', [viewports, patches]],
  ['core', [viewports]],
  ['es', [viewports, patches, es3]],
]) {
  for (const program of programs) {
    test(`${profile}: the program ${program.name} gets what the driver gives it`, async () => {
      let wrong;
      const wire = await compare(profile, (gl) => {
        wrong = [];
        return program(gl, (name, ...args) => (wrong.push(name), gl[name](...args)), profile === 'es');
      });
      const failed = wire.filter(({ error }) => error).map(({ name }) => name);
      assert.deepEqual(failed, wrong);
      for (const { name, result } of wire)
        if (name === 'readPixels' && result) assert.ok(new Set(result).size > 2, 'a picture shows nothing');
    });
  }

  test(`${profile}: every query of later state is answered as the driver answers it`, async () => {
    const parts = ['2.0', '3.0', '3.1', '3.2'];
    if (profile === 'es') parts.push(...(await (await open(profile)).getString(GL.EXTENSIONS)).split(' '));
    const inES = new Set(parts.flatMap((part) => esFeatures.get(part)?.enums ?? []).map((name) => GL[name]));
    const pnames = LATER_ENUMS.filter((value) => !CLAIMED.includes(value) && (profile !== 'es' || inES.has(value)));
    const wire = await compare(profile, async (gl) => {
      for (const query of ['getFloatv', 'getIntegerv', 'isEnabled'])
        await Promise.all(pnames.map((pname) => gl[query](pname)));
      for (const query of ['getIntegeri_v', 'getInteger64i_v'])
        await Promise.all(pnames.map((pname) => gl[query](pname, 1)));
      gl.activeTexture(gl.TEXTURE2);
      gl.bindTexture(gl.TEXTURE_2D, gl.genTextures(3)[2]);
      gl.bindSampler(2, gl.genSamplers(2)[1]);
      for (const unit of [1, 2, 1 << 20])
        for (const pname of [gl.TEXTURE_BINDING_2D, gl.SAMPLER_BINDING]) await gl.getIntegeri_v(pname, unit);
    });
    assert.ok(wire.filter(({ error }) => !error).length > 150);
  });
}

test('limits of compute shaders and the versions of the shading language cost no round trip', async () => {
  const [gl, bare] = [await open('core'), openBare(SIZE, SIZE, 'core')];
  const { roundTrips } = connection.stats;
  for (const pname of [GL.MAX_COMPUTE_WORK_GROUP_COUNT, GL.MAX_COMPUTE_WORK_GROUP_SIZE])
    assert.deepEqual(await gl.getIntegeri_v(pname, 2), bare.getIntegeri_v(pname, 2));
  const [count] = await gl.getIntegerv(GL.NUM_SHADING_LANGUAGE_VERSIONS);
  const languages = (each) => Array.from({ length: count }, (_, i) => each.getStringi(GL.SHADING_LANGUAGE_VERSION, i));
  assert.deepEqual(await Promise.all(languages(gl)), languages(bare));
  assert.ok(languages(bare).includes('450'));
  assert.deepEqual(await gl.getIntegerv(GL.NUM_PROGRAM_BINARY_FORMATS), [0]);
  assert.equal(connection.stats.roundTrips, roundTrips);
});

test('a context without a version refuses later state and commands, and claims no extension of theirs', async () => {
  const { gl } = connection;
  const errorOf = (call) => Promise.all([call(), gl.getError()]).then(([, error]) => error);
  const refusals = LATER_ENUMS.flatMap((pname) => [
    errorOf(() => gl.getFloatv(pname)),
    errorOf(() => gl.enable(pname)),
  ]);
  assert.deepEqual(new Set(await Promise.all(refusals)), new Set([GL.INVALID_ENUM]));

  const later = COMMANDS.filter(({ flags }) => !flags.has('internal') && [...flags].some((each) => /^gl4/.test(each)));
  const argument = ({ form, creates }) =>
    creates === 'always' ? 1 : ({ scalar: 0, string: 'a', strings: [] }[form] ?? new Uint8Array(1024));
  const errors = later.map(async ({ name, parameters }) => [
    name,
    await errorOf(() => gl[name](...parameters.map(argument), new Uint8Array(4))),
  ]);
  assert.deepEqual(
    (await Promise.all(errors)).filter(([, error]) => error !== GL.INVALID_OPERATION),
    [],
  );
  const claimed = (await gl.getString(GL.EXTENSIONS)).split(' ');
  assert.deepEqual(
    later.filter(({ needs }) => claimed.includes(needs)).map(({ name }) => name),
    [],
  );
});
