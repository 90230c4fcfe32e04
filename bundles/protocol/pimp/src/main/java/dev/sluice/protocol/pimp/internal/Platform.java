package dev.sluice.protocol.pimp.internal;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.transport.http.HttpTransport;
import dev.sluice.protocol.pimp.internal.wire.Wire;

/** The services that PIMP runs on. */
public record Platform(HttpTransport http, Wire wire, Crypto crypto, Counters counters) {}
