// The New Keynesian model of Gust, Herbst and Lopez-Salido (2022), with the priors of their 2019
// draft. An inverse gamma with s = 1 and 4 degrees of freedom has the mean and deviation below.
var y pi i xi y_star i_star growth inflation rate;
varexo e_xi e_y e_i;
parameters r_a pi_a mu_q sigma kappa phi_pi phi_y rho_xi rho_y rho_i;

model(linear);
# beta = 1/(1 + r_a/400);
y - xi = y(+1) - xi(+1) - sigma*(i - pi(+1));
pi = beta*pi(+1) + kappa*(y - y_star);
i = phi_pi*pi + phi_y*y + i_star;
xi = rho_xi*xi(-1) + e_xi;
y_star = rho_y*y_star(-1) + e_y;
i_star = rho_i*i_star(-1) + e_i;
growth = mu_q + y - y(-1);
inflation = pi_a + 4*pi;
rate = pi_a + r_a + 4*i;
end;

estimated_params;
r_a, gamma_pdf, 2, 1;
pi_a, normal_pdf, 4, 1;
mu_q, normal_pdf, 0.5, 0.1;
sigma, gamma_pdf, 2, 0.5;
kappa, gamma_pdf, 0.05, 0.1;
phi_pi, gamma_pdf, 1.5, 0.25;
phi_y, gamma_pdf, 0.25, 0.25;
rho_xi, uniform_pdf, , , 0, 1;
rho_y, uniform_pdf, , , 0, 1;
rho_i, uniform_pdf, , , 0, 1;
stderr e_xi, inv_gamma_pdf, 1.2533, 0.6551;
stderr e_y, inv_gamma_pdf, 1.2533, 0.6551;
stderr e_i, inv_gamma_pdf, 1.2533, 0.6551;
end;

varobs growth inflation rate;
