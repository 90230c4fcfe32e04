package dev.sluice.api.transport.multiplexed;

import dev.sluice.api.crypto.TlsIdentity;
import java.time.Duration;

/**
 * What a protocol asks of a connection. TLS 1.3 is always on, and early data always off.
 *
 * @param protocol the ALPN identifier
 * @param requireClientCertificate for a listener: whether to refuse callers without one
 * @param connectTimeout how long a handshake may take
 * @param idleTimeout how long the peer may be silent
 * @param maxIncomingStreams how many one-way streams the peer may have open at once
 * @param maxDatagram the largest UDP payload to send, or 0 to suit the path
 */
public record LinkSettings(
    String protocol,
    TlsIdentity identity,
    boolean requireClientCertificate,
    Duration connectTimeout,
    Duration idleTimeout,
    int maxIncomingStreams,
    int maxDatagram) {}
