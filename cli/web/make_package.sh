#!/bin/sh
# make_package.sh FOLDER VERSION: packs FOLDER/metaferry.wasm as FOLDER/metaferry-VERSION.tgz
set -eu
folder=$1 version=$2 package=$1/package
own=$(dirname "$0")

bundle() {
    esbuild --bundle --platform=node --target=node18 --log-level=warning "$@"
}

rm -rf "$package"
cp -R "$own/package" "$package"
sed -i "s/@VERSION@/$version/" "$package/package.json"
cp "$own/../../LICENSE" "$folder/libraries/NOTICES" "$folder/metaferry.wasm" "$package"
bundle "$own/node/module.js" --outfile="$package/index.js"
bundle "$own/node/command.js" --outfile="$package/command.js" --banner:js='#!/usr/bin/env node'
chmod 644 "$package"/*
chmod 755 "$package/command.js"
tar -C "$folder" --sort=name --owner=0 --group=0 --numeric-owner --mtime=2000-01-01T00:00Z \
    -czf "$folder/metaferry-$version.tgz" package
