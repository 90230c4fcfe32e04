package dev.sluice.transport.quic.internal;

import io.netty.handler.codec.quic.QuicChannel;
import io.netty.handler.codec.quic.QuicStreamChannel;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.Method;

/**
 * Three things that Netty's QUIC channels can do but do not offer. A Netty that lacks one is
 * refused at the first connection.
 */
final class NettyInternals {
  private static final Method HOLD;
  private static final Method RELEASE;
  private static final Method CAPACITY;
  private static final Field FIN_SENT;

  static {
    try {
      Class<?> connection = implementation("QuicheQuicChannel");
      HOLD = connection.getDeclaredMethod("markInFireChannelReadCompleteQueue");
      RELEASE = connection.getDeclaredMethod("recvComplete");
      CAPACITY = connection.getDeclaredMethod("streamCapacity", long.class);
      FIN_SENT = implementation("QuicheQuicStreamChannel").getDeclaredField("finSent");
      AccessibleObject.setAccessible(
          new AccessibleObject[] {HOLD, RELEASE, CAPACITY, FIN_SENT}, true);
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  private NettyInternals() {}

  /** Runs writes so that their packets leave together. Else each write costs a system call. */
  static void batch(QuicChannel connection, Runnable writes) {
    try {
      boolean held = (Boolean) HOLD.invoke(connection);
      try {
        writes.run();
      } finally {
        if (held) {
          RELEASE.invoke(connection);
        }
      }
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  /** Tells a stream that the peer stopped, whose write would wait for ever, from a full one. */
  static boolean isStopped(QuicStreamChannel stream) {
    try {
      return stream.parent().isActive()
          && ((Number) CAPACITY.invoke(stream.parent(), stream.streamId())).longValue() < 0;
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  /**
   * Keeps Netty from sending FIN when the stream closes. After a reset that gets lost, a FIN would
   * make a cut-off stream look complete; on a receive-only stream it costs an exception.
   */
  static void suppressFin(QuicStreamChannel stream) {
    try {
      FIN_SENT.setBoolean(stream, true);
    } catch (ReflectiveOperationException e) {
      throw unsupported(e);
    }
  }

  private static Class<?> implementation(String name) throws ClassNotFoundException {
    return Class.forName(
        QuicChannel.class.getPackageName() + "." + name, false, QuicChannel.class.getClassLoader());
  }

  private static LinkageError unsupported(ReflectiveOperationException cause) {
    return new LinkageError("this version of Netty's QUIC codec is not supported", cause);
  }
}
