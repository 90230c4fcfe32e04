package dev.sluice.transport.zeromq;

import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.transport.zeromq.internal.Box;
import dev.sluice.transport.zeromq.internal.Loop;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Speaks ZeroMQ's wire protocol to each peer on its own, over TCP and Unix sockets. */
@Component(property = "service.ranking:Integer=-2")
public final class ZeroMq implements MessageTransport {
  private final Set<MessageLoop> loops = ConcurrentHashMap.newKeySet();

  @Override
  public String name() {
    return "zeromq";
  }

  @Override
  public MessageLoop open(String name) {
    loops.removeIf(loop -> !loop.isOpen());
    MessageLoop loop = new Loop(name).start();
    loops.add(loop);
    return loop;
  }

  @Override
  public byte[] publicKey(byte[] secretKey) {
    return Box.publicKey(secretKey);
  }

  @Deactivate
  void stop() {
    loops.forEach(MessageLoop::close);
  }
}
