// Follows a Dockerfile without an engine. A folder stands in for each stage, and this machine for each base image.
import { chmodSync, cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { run } from './npm.ts';

const IS_ROOT = process.getuid() === 0;
/** The paths that the images write to. */
const OWN_PATHS = /(?<=^|[\s=])\/(build|opt|var\/lib|usr\/local\/bin)\b/g;

function instructionsOf(file) {
  const lines = readFileSync(file, 'utf8')
    .replace(/^#.*\n/gm, '')
    .replaceAll('\\\n', '')
    .split('\n');
  return lines.filter(Boolean).map((line) => /^(\w+) (.*)$/.exec(line).slice(1));
}

function newStage(root, base) {
  mkdirSync(join(root, 'usr/local/bin'), { recursive: true });
  for (const folder of [root, dirname(root)]) chmodSync(folder, 0o755);
  const inside = (text) => text.replace(OWN_PATHS, `${root}$&`);
  return { inside, cwd: root, env: { ...base, PATH: `${root}/usr/local/bin:${base.PATH}` }, entrypoint: [] };
}

function copy(stage, words, stages, context) {
  const from = words[0].startsWith('--from=') ? stages[words.shift().slice('--from='.length)] : undefined;
  const target = words.pop();
  for (const source of words.map((word) => (from ? from.inside(word) : join(context, word)))) {
    const name = target.endsWith('/') && statSync(source).isFile() ? basename(source) : '';
    cpSync(source, resolve(stage.cwd, stage.inside(target), name), { recursive: true, verbatimSymlinks: true });
  }
}

/** Gives the last stage: its command, health check, variables, folder and user. */
export async function build(file, context, folder, env) {
  const stages = {};
  let stage;
  for (const [index, [instruction, text]] of instructionsOf(file).entries()) {
    const words = text.split(/\s+/);
    const list = () => JSON.parse(text.slice(text.indexOf('['))).map(stage.inside);
    if (instruction === 'FROM') {
      stage = newStage(join(folder, String(index)), env);
      stages[words[2]] = stage;
    } else if (instruction === 'WORKDIR') {
      stage.cwd = stage.inside(text);
      mkdirSync(stage.cwd, { recursive: true });
    } else if (instruction === 'RUN') {
      // Only root can give a file away.
      const script = stage.inside(IS_ROOT ? text : text.replace(/ -[og] \d+/g, ''));
      await run('sh', ['-c', script], { cwd: stage.cwd, env: stage.env });
    } else if (instruction === 'COPY') copy(stage, words, stages, context);
    else if (instruction === 'ENV')
      Object.assign(stage.env, Object.fromEntries(words.map((word) => stage.inside(word).split('='))));
    else if (instruction === 'USER') stage.user = text.split(':').map(Number);
    else if (instruction === 'ENTRYPOINT') stage.entrypoint = list();
    else if (instruction === 'CMD') stage.command = [...stage.entrypoint, ...list()];
    else if (instruction === 'HEALTHCHECK') stage.healthCheck = list();
    else if (!['EXPOSE', 'VOLUME'].includes(instruction)) throw new Error(`${instruction} is not followed here`);
  }
  return { ...stage, as: IS_ROOT ? { uid: stage.user[0], gid: stage.user[1] } : {} };
}
