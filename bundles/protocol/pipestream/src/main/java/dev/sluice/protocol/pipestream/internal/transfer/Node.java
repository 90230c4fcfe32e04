package dev.sluice.protocol.pipestream.internal.transfer;

import dev.sluice.api.transport.multiplexed.MultiplexedTransport;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;

/** All that this bundle needs from others in order to connect or listen. */
public record Node(
    MultiplexedTransport transport, Providers providers, Settings.DefaultIdentity identity) {}
