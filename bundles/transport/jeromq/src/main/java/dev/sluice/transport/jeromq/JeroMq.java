package dev.sluice.transport.jeromq;

import dev.sluice.api.transport.message.MessageLoop;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.transport.jeromq.internal.ClientKeys;
import dev.sluice.transport.jeromq.internal.Loop;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Carries messages over TCP by JeroMQ. It has none of the optional abilities. */
@Component(property = "service.ranking:Integer=-1")
public final class JeroMq implements MessageTransport {
  private final Set<MessageLoop> loops = ConcurrentHashMap.newKeySet();

  @Override
  public String name() {
    return "jeromq";
  }

  @Override
  public boolean can(Ability ability) {
    return false;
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
    return ClientKeys.publicKey(secretKey);
  }

  @Deactivate
  void stop() {
    loops.forEach(MessageLoop::close);
  }
}
