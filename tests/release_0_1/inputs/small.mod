// A Phillips curve with an observed driving process. Its posterior is nearly normal.

var pi x pi_obs x_obs;
varexo e_pi e_x;
parameters beta iota kappa rho mu;

beta = 0.5; iota = 0.2; kappa = 0.4; rho = 0.6; mu = 0.5;

model(linear);
pi = beta*pi(+1) + iota*pi(-1) + kappa*x + e_pi;
x = rho*x(-1) + e_x;
pi_obs = mu + pi;
x_obs = x;
end;

shocks;
var e_pi; stderr 0.4;
var e_x; stderr 0.6;
end;

estimated_params;
kappa, 0.4, normal_pdf, 0.4, 0.2;
rho, 0.6, beta_pdf, 0.5, 0.15;
stderr e_pi, 0.4, inv_gamma_pdf, 0.5, 0.5;
end;

varobs pi_obs x_obs;
