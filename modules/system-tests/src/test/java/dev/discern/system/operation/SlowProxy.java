package dev.discern.system.operation;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Passes connections on to a broker on loopback, and holds the first few up before it does. */
final class SlowProxy implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket server = new ServerSocket(0, 0, LOOPBACK);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final int brokerPort;

  SlowProxy(String broker, int slowConnections, Duration delay) throws IOException {
    brokerPort = Integer.parseInt(broker.substring(broker.lastIndexOf(':') + 1));
    inBackground(
        () -> {
          for (int count = 0; ; count++) {
            Socket client = server.accept();
            Duration wait = count < slowConnections ? delay : Duration.ZERO;
            inBackground(() -> relay(client, wait));
          }
        });
  }

  String address() {
    return LOOPBACK.getHostAddress() + ":" + server.getLocalPort();
  }

  private long relay(Socket client, Duration wait) throws IOException, InterruptedException {
    try (client) {
      Thread.sleep(wait.toMillis());
      Socket broker = new Socket(LOOPBACK, brokerPort);
      inBackground(() -> copy(client, broker));
      return copy(broker, client);
    }
  }

  private static long copy(Socket from, Socket to) throws IOException {
    try (to) {
      return from.getInputStream().transferTo(to.getOutputStream());
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A task fails when its socket is closed.
  private void inBackground(Callable<Long> task) {
    threads.submit(task);
  }

  @Override
  public void close() throws IOException {
    server.close();
    threads.shutdownNow();
  }
}
