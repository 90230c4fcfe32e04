package dev.sluice.transport.quic.internal;

import dev.sluice.api.transport.multiplexed.LinkSettings;
import io.netty.handler.codec.quic.QuicCodecBuilder;
import io.netty.handler.codec.quic.QuicCongestionControlAlgorithm;
import java.util.concurrent.TimeUnit;

/** QUIC's transport parameters, for both roles. */
final class Tuning {
  /** The largest datagram that quiche sends. */
  static final int MAX_DATAGRAM = 16_383;

  private static final int MIN_DATAGRAM = 1200;
  private static final int LOOPBACK_DATAGRAM = 16_000;

  /**
   * What Ethernet carries over IPv6. Datagrams start at the least, and grow if a probe gets
   * through.
   */
  private static final int INTERNET_DATAGRAM = 1452;

  /** They start here, and quiche widens them to 24 and 16 MiB on a path that needs it. */
  private static final int CONNECTION_WINDOW = 16 << 20;

  private static final int STREAM_WINDOW = 4 << 20;
  static final int TWO_WAY_STREAMS = 100;

  private Tuning() {}

  static int datagram(LinkSettings settings, boolean loopback) {
    if (settings.maxDatagram() == 0) {
      return loopback ? LOOPBACK_DATAGRAM : INTERNET_DATAGRAM;
    }
    return Math.max(MIN_DATAGRAM, Math.min(MAX_DATAGRAM, settings.maxDatagram()));
  }

  /** BBR, since a controller that takes loss for congestion nearly stops on a long, lossy path. */
  static <B extends QuicCodecBuilder<B>> B apply(B codec, LinkSettings settings, int datagram) {
    return codec
        .congestionControlAlgorithm(QuicCongestionControlAlgorithm.BBR)
        .discoverPmtu(settings.maxDatagram() == 0)
        .maxIdleTimeout(settings.idleTimeout().toMillis(), TimeUnit.MILLISECONDS)
        .maxSendUdpPayloadSize(datagram)
        .maxRecvUdpPayloadSize(MAX_DATAGRAM)
        .initialMaxData(CONNECTION_WINDOW)
        .initialMaxStreamDataUnidirectional(STREAM_WINDOW)
        .initialMaxStreamDataBidirectionalLocal(STREAM_WINDOW)
        .initialMaxStreamDataBidirectionalRemote(STREAM_WINDOW)
        .initialMaxStreamsUnidirectional(settings.maxIncomingStreams())
        .initialMaxStreamsBidirectional(TWO_WAY_STREAMS)
        .activeMigration(false);
  }
}
