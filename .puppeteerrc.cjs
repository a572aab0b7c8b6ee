// The test set-up finds or fetches a browser itself, so a failed download cannot break `npm ci`.
module.exports = { skipDownload: true };
