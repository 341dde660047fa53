// Imported before all else, since on an old Node.js the libraries fail to load, and do not say why.
const [major = 0, minor = 0] = process.versions.node.split('.').map(Number);

if (major * 100 + minor < 2019) {
  console.error(
    `fcrepo3-proxy: Node.js 20.19 or later is needed, and this is ${process.version}. Install a newer one.`,
  );
  process.exit(1);
}
